/**
 * Some exports get their values late: data symbols when libpython loads, and the `datetime` ones at
 * `PyDateTime_IMPORT`. The built entry files hold copies of the exports, which they renew then.
 */
const listeners: (() => void)[] = [];

export function onLateValues(listener: () => void): void {
  listeners.push(listener);
}

export function announceLateValues(): void {
  for (const listener of listeners) listener();
}
