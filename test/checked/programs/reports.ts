/** What the programs in this folder print as their last line. */

export interface SweepReport {
  functions: number;
  calls: number;
  /** The calls that threw. */
  refused: number;
  problems: string[];
}

export interface ExperimentReport {
  /** Called with valid arguments, and the total count came back to where it was. */
  agreed: string[];
  /** Of those, the ones whose object result or output was NULL or immortal, and so showed nothing. */
  unobserved: string[];
  disagreed: string[];
  /** How the total count moved under rows that were made wrong on purpose. */
  controls: Record<string, number>;
}
