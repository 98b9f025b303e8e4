/** The Python that every library is measured on. */
export interface BenchPython {
  readonly executable: string;
  readonly version: string;
  readonly prefix: string;
  readonly library: string;
}
