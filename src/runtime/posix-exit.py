"""Python's side of posix-exit.ts."""

import os
from _thread import start_new_thread
from collections.abc import Callable


def prepare(
    finish: Callable[[], None], notes: dict[bytes, bytes], shared: memoryview
) -> Callable[[], None]:
    """Starts the spare thread, and returns a function that leaves `finish` with C's exit."""
    numbers = shared.cast("i")
    reading, numbers[0] = os.pipe()

    def answer() -> None:
        os.read(reading, 1)
        numbers[1] = 1

    def finish_at_exit() -> None:
        # The note is empty when the Worker leaves in order to finalize Python.
        if not notes.get(b"ending"):
            return
        # Only now, since 3.12 crashes if this is imported again after a restart.
        import ctypes

        process = ctypes.PyDLL(None)
        process["__cxa_atexit"](process.PyObject_CallNoArgs, ctypes.py_object(finish), None)
        process["__cxa_atexit"](process.PyGILState_Ensure, None, None)

    start_new_thread(answer, ())
    return finish_at_exit
