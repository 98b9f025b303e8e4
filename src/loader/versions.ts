/** The versions of Python that the table describes. */

export const OLDEST_MINOR = 9;
export const NEWEST_MINOR = 15;

export function isSupportedVersion(major: number, minor: number): boolean {
  return major === 3 && minor >= OLDEST_MINOR && minor <= NEWEST_MINOR;
}
