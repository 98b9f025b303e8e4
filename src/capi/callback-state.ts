/** What all callbacks from C into JavaScript share. */

/** How many callbacks are on this thread's stack. Above zero, C frames lie beneath the caller. */
export let callbackDepth = 0;

let raise: (error: unknown) => void = (error) => {
  throw error;
};

/** Every callback calls this first, and `leaveCallback` last, whatever happens between. */
export function enterCallback(): void {
  callbackDepth++;
}

export function leaveCallback(): void {
  callbackDepth--;
}

/** Sets the error indicator from a caught JavaScript exception. It does not throw. */
export function raiseInPython(error: unknown): void {
  raise(error);
}

/** The layer that knows `PythonError` says how. */
export function setRaiser(raiser: (error: unknown) => void): void {
  raise = raiser;
}
