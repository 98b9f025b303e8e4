"""Real threads and locks, even after gevent or eventlet has replaced those of Python."""

from __future__ import annotations

import _thread
import threading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
else:
    # process.py copied the module as Python started.
    _thread = getattr(_thread, "_cpython_ffi", _thread)


class SystemThread:
    """A daemon thread, which starts at once."""

    Lock = staticmethod(_thread.allocate_lock)
    get_ident = staticmethod(_thread.get_ident)

    def __init__(self, work: Callable[[], object], name: str) -> None:
        self.ident = 0
        self.running = self.Lock()
        self.running.acquire()
        self.thread: threading.Thread | None = None
        if threading.get_ident is _thread.get_ident:
            self.thread = threading.Thread(
                target=self.run, args=(work, name), name=name, daemon=True
            )
            self.thread.start()
        else:
            _thread.start_new_thread(self.run, (work, name))

    def run(self, work: Callable[[], object], name: str) -> None:
        self.ident = _thread.get_ident()
        threading.current_thread().name = name
        try:
            work()
        finally:
            self.running.release()

    def join(self, timeout: float) -> None:
        if self.thread is not None and threading.get_ident is _thread.get_ident:
            # This also waits until the thread has left the interpreter.
            self.thread.join(timeout)
        elif self.running.acquire(timeout=timeout):
            self.running.release()
