/** The memory that the gate's machine code shares with JavaScript. Each member counts words. */

/** One call. It starts on the caller's stack, and is copied when another thread must see it. */
export const Call = {
  /** Which of the thread's function pointers was called. */
  index: 0,
  /** Whether the calling thread holds a GIL. */
  holdsGil: 1,
  /** The address of the arguments that did not fit in registers. */
  stack: 2,
  integers: 3,
  floats: 11,
  result: 19,
  /** A `Progress`. */
  progress: 20,
  /** The error indicator's three parts, which travel to the JavaScript thread and back. */
  error: 21,
  /** References that are released after a deferred call. Unused ones are NULL. */
  held: 24,
  /** Whether the collector was tracking the object of a deferred destructor. */
  wasTracked: 28,
  /** Whether `view` is the copy of a `Py_buffer`, whose release is deferred. */
  hasView: 29,
  /** The function pointer to call, for a deferred call. NULL if releasing `held` does that. */
  pointer: 30,
  view: 31,
  words: 41,
} as const;

export const HELD_WORDS = Call.wasTracked - Call.held;

export const Progress = { waiting: 0, running: 1, done: 2, withdrawn: 3 } as const;

/** What the gate knows about one function pointer. */
export const Entry = {
  index: 0,
  pointer: 1,
  /** A `Role`. */
  role: 2,
  /** The bits of the value that says that the call failed. */
  failure: 3,
  /** Whether that value comes with a Python error. */
  raises: 4,
  /** Whether it has said on stderr that it turned a call away. */
  hasComplained: 5,
  /** Whether its role is one of those that are deferred. */
  isDeferred: 6,
  /** For each of the first `HELD_WORDS` parameters, whether it is a Python object. */
  isObject: 7,
  words: 11,
} as const;

/** What becomes of a call that comes from another thread. */
export const Role = {
  /** The caller waits while the JavaScript thread runs it. */
  call: 0,
  /** The same, except for the events that such waiting raises. */
  auditHook: 1,
  /** The same, unless it is one of the collector's slots. */
  inquiry: 2,
  /** It is skipped: no Python code can run in the middle of a traversal, and no other thread. */
  traversal: 3,
  /** It is refused, for the same reason. */
  allocator: 4,
  /** Python evaluates the frame itself, since a frame cannot move to another thread. */
  evaluator: 5,
  /** These four are deferred. */
  destructor: 6,
  free: 7,
  releaseBuffer: 8,
  watcher: 9,
} as const;

export type Role = (typeof Role)[keyof typeof Role];

export const isDeferred = (role: Role): boolean => role >= Role.destructor;

/** What the gate knows about the JavaScript thread that owns it. It outlives that thread. */
export const Owner = {
  /** The thread's identifier, or 0 once it has ended. */
  thread: 0,
  /** Whether it has joined Python, and takes calls from Python's threads. */
  isListening: 1,
  /** Set whenever a call is deferred. */
  hasDeferred: 2,
  words: 3,
} as const;

/** The Python functions that the gate calls, by their place in a tuple. */
export const Handler = { call: 0, audit: 1, wake: 2 } as const;

/** The keys under which an interpreter's own dict has an owner's handlers and its deferred calls. */
export const handlersKey = (owner: bigint): string => `cpython-ffi handlers ${owner}`;
export const deferredKey = (owner: bigint): string => `cpython-ffi deferred ${owner}`;
