/** Reads a pipe on a timer, where Node's permission model refuses a stream for it. */
import { builtin } from '../../loader/host.ts';

// Kept from the start, since fake timers replace them.
const [later, never] = [setTimeout, clearTimeout];

/** The pause doubles while nothing arrives. */
const [SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [1, 32];

/** Has the same three methods as the stream that it stands for. */
export class PolledPipe {
  #timer: NodeJS.Timeout;
  #keepsAlive = true;

  /** `descriptor` must not block. */
  constructor(
    private readonly descriptor: number,
    private readonly onData: () => void,
  ) {
    this.#timer = this.#lookAfter(SHORTEST_PAUSE_MS);
  }

  ref(): void {
    this.#keepsAlive = true;
    never(this.#timer);
    this.#timer = this.#lookAfter(SHORTEST_PAUSE_MS);
  }

  unref(): void {
    this.#keepsAlive = false;
    this.#timer.unref();
  }

  destroy(): void {
    never(this.#timer);
    builtin('node:fs').closeSync(this.descriptor);
  }

  #lookAfter(pause: number): NodeJS.Timeout {
    const timer = later(() => {
      const hasData = this.#drain();
      this.#timer = this.#lookAfter(
        hasData ? SHORTEST_PAUSE_MS : Math.min(2 * pause, LONGEST_PAUSE_MS),
      );
      if (hasData) this.onData();
    }, pause);
    return this.#keepsAlive ? timer : timer.unref();
  }

  #drain(): boolean {
    try {
      return builtin('node:fs').readSync(this.descriptor, Buffer.allocUnsafe(64)) > 0;
    } catch {
      // It is empty.
      return false;
    }
  }
}
