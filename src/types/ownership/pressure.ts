/**
 * Tells when forgotten wrappers may be holding much memory. V8 sees a few bytes for each, whatever
 * its object's size, and Python cannot say what an object keeps alive. So the measure is how far
 * the whole process has grown since the last collection.
 */
import { PyGC_Collect } from '../../capi/index.ts';
import { builtin } from '../../loader/host.ts';
import { hasGlibc, system } from '../../loader/system.ts';

const LEAST_GROWTH = 48 * 2 ** 20;

/** How much of that is taken to happen inside memory that the allocator has kept. */
const UNSEEN_SHARE = 7 / 8;

/** Reading the size takes several system calls, and memory can fill only so fast. */
const READING_INTERVAL_MS = 4;

/** Python's heap may be huge, so a slow run of its collector is followed by a pause this much longer. */
const PAUSE_FACTOR = 4;
const QUICK_RUN_MS = 100;

// Kept from the start, since fake timers replace it.
const now = Date.now;

export function javaScriptHeapSize(): number {
  return builtin('node:v8').getHeapStatistics().used_heap_size;
}

function residentSize(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    // It cannot be read without /proc, or with no descriptor to spare.
    return 0;
  }
}

/** glibc keeps freed memory for later, where it would pass for memory that is in use. */
function trimmedSize(): number {
  if (hasGlibc()) system('malloc_trim')(0);
  return residentSize();
}

class Pressure {
  /** The least that the process has held since the last collection. */
  #floor = Infinity;
  #size = 0;
  #askedAt = 0;
  #readAt = 0;
  #suspectsCycles = false;
  #cyclesDueAt = 0;

  /** Whether the last two calls of `isHigh` came within the same millisecond. */
  isHurried = false;

  /** Whether the process has grown enough to be worth a collection. */
  isHigh(): boolean {
    const time = now();
    this.isHurried = time === this.#askedAt;
    this.#askedAt = time;
    // The clock may also have been set back.
    if (Math.abs(time - this.#readAt) < READING_INTERVAL_MS) return false;
    this.#readAt = time;
    this.#size = residentSize();
    this.#floor = Math.min(this.#floor, this.#size || Infinity);
    const growth = this.#size - this.#floor;
    // A collection takes time in proportion to JavaScript's heap.
    return growth > LEAST_GROWTH && growth > javaScriptHeapSize() / 2;
  }

  /** Runs the collection that `isHigh` asked for, which tells whether it released any reference. */
  relieve(collect: () => boolean): void {
    const halfWay = (this.#floor + this.#size) / 2;
    // Destructors reach safe points too, and must not start another.
    this.#floor = Infinity;
    const hasReleased = collect();
    let size = hasReleased ? trimmedSize() : this.#size;
    // Objects in cycles are still there. Python's collector goes by their number, not their size.
    this.#suspectsCycles ||= hasReleased && size > halfWay;
    if (this.#suspectsCycles && now() >= this.#cyclesDueAt) {
      this.#suspectsCycles = false;
      // The clock would count the time that other processes took.
      const start = process.cpuUsage();
      PyGC_Collect();
      const duration = process.cpuUsage(start).user / 1000;
      this.#cyclesDueAt = duration > QUICK_RUN_MS ? now() + PAUSE_FACTOR * duration : 0;
      size = trimmedSize();
    }
    // Where freed memory cannot be handed back, it fills again unseen, so less growth must suffice.
    const mayHoldFreed = hasReleased && !hasGlibc() && size > halfWay;
    this.#floor = (mayHoldFreed ? size - LEAST_GROWTH * UNSEEN_SHARE : size) || Infinity;
  }
}

export const pressure = new Pressure();
