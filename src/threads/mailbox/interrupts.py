"""Gets the attention of a JavaScript thread that is inside a synchronous Python call.

Python runs a signal's handler on its main thread, between two instructions or inside one of its
own waits, whichever thread the signal was sent to. But only a signal sent to that very thread ends
such a wait, and it would cut short a wait in a C library too. So it is sent there only when the
wait is known to be Python's own, or as the last way out of a deadlock. Otherwise the sender takes
the signal itself.
"""

from __future__ import annotations

import _thread
import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal as _signal
    from collections.abc import Callable
    from types import FrameType
    from typing import Any
else:
    import _signal

    # gevent may have replaced the module's functions since process.py copied them.
    _thread = getattr(_thread, "_cpython_ffi", _thread)

# A call that blocks in one of these modules is one of Python's own waits.
WAITING_MODULES = {"threading", "queue", "selectors", "socket", "ssl", "subprocess"}

# Linux's numbers for the system calls that wait for a lock, for events, or for time to pass.
SYSTEM_CALLS = {
    "x86_64": {
        b"202": "futex",
        b"232": "epoll",
        b"281": "epoll",
        b"230": "clock_nanosleep",
        b"35": "nanosleep",
        b"23": "select",
        b"270": "select",
    },
    "aarch64": {
        b"98": "futex",
        b"22": "epoll",
        b"115": "clock_nanosleep",
        b"101": "nanosleep",
        b"72": "select",
    },
}

FIRST_DELAY = 0.001


def unused_signal() -> int | None:
    """One that Node cannot listen for. Emulators and debuggers keep the very last ones."""
    if not hasattr(_signal, "pthread_kill"):
        return None
    last = getattr(_signal, "SIGRTMAX", None)
    for number in range(last - 4, last - 12, -1) if last else [getattr(_signal, "SIGEMT", None)]:
        handler = number and _signal.getsignal(number)
        # Another copy of this package, on the same thread, shares its handler.
        if number and (
            handler == _signal.SIG_DFL or isinstance(getattr(handler, "serves", 0), list)
        ):
            return number
    return None


class Handler:
    def __init__(self) -> None:
        self.serves: list[Callable[[FrameType | None], None]] = []

    def __call__(self, _number: int, frame: FrameType | None) -> None:
        for each in self.serves:
            each(frame)


class Interrupter:
    """Made on the JavaScript thread, which will run `serve` whenever it is interrupted."""

    def __init__(self, serve: Callable[[FrameType | None], None]) -> None:
        self.serve = serve
        self.owner = _thread.get_ident()
        self.status_file = f"/proc/self/task/{_thread.get_native_id()}/syscall"
        self.clock = getattr(time, "pthread_getcpuclockid", lambda _: None)(self.owner)
        self.last_work = 0.0
        # A wait that ignores the signal gets it less and less often.
        self.delay = self.not_before = 0.0
        # The last wait that was interrupted out of need, and whether it turned out to allow that.
        self.tried: object = None
        self.trusted: object = None
        self.number = unused_signal()
        self.handler = self.install()

    def install(self) -> object:
        if self.number is None:
            return None
        handler: Any = _signal.getsignal(self.number) or Handler()
        try:
            # Not through process.py, which gives signals back before exit hooks have run.
            getattr(_signal.signal, "__wrapped__", _signal.signal)(self.number, handler)
        except ValueError:
            return None  # Python handles signals on one thread only.
        handler.serves.append(self.on_signal)
        return handler

    def is_usable(self) -> bool:
        return self.handler is not None and _signal.getsignal(self.number or 0) is self.handler

    def on_signal(self, frame: FrameType | None) -> None:
        self.delay = self.not_before = 0.0
        self.trusted = self.tried
        self.serve(frame)

    def work_done(self) -> float:
        """The JavaScript thread's processor time, or 0 where the system does not tell."""
        return 0.0 if self.clock is None else time.clock_gettime(self.clock)

    def interrupt(self, is_overdue: bool) -> None:
        assert self.number is not None
        before, self.last_work = self.last_work, self.work_done()
        is_still = self.last_work == before and time.monotonic() >= self.not_before
        # Finding out gives up the GIL, so the thread may have moved on by the time it is known.
        if is_still and self.may_end_wait(is_overdue) and self.work_done() == before:
            self.delay = 8 * self.delay or FIRST_DELAY
            self.not_before = time.monotonic() + self.delay
            _signal.pthread_kill(self.owner, self.number)
        else:
            _signal.pthread_kill(_thread.get_ident(), self.number)

    def may_end_wait(self, is_overdue: bool) -> bool:
        name, arguments = self.system_call()
        # `time.sleep` waits until a given time, or before 3.11 in a `select` of no files.
        if name in ("nanosleep", "clock_nanosleep"):
            return name == "clock_nanosleep" and arguments[1] == b"0x1"
        is_old_sleep = name == "select" and arguments[0] == b"0x0" and sys.version_info < (3, 11)
        # Whoever uses the first two must expect to be interrupted, and waits again.
        if name in ("futex", "epoll") or is_old_sleep:
            return True
        frame = self.top_frame()
        if name == "running" or (frame and frame.f_globals.get("__name__") in WAITING_MODULES):
            return name != "running"
        wait = (name, frame and (frame.f_code, frame.f_lasti))
        if is_overdue:
            self.tried = wait
        return is_overdue or wait == self.trusted

    def top_frame(self) -> FrameType | None:
        """Python looks into every interpreter for this, which crashes if one has its own GIL."""
        is_made_by_python = "_interpreters" in sys.modules or "_xxsubinterpreters" in sys.modules
        notes = getattr(_thread, "notes", None)
        is_alone = notes is not None and b"sub-interpreters" not in notes and not is_made_by_python
        if sys.version_info >= (3, 12) and not is_alone:
            return None
        return sys._current_frames().get(self.owner)

    def system_call(self) -> tuple[str, list[bytes]]:
        """What the JavaScript thread is blocked in, where Linux says so."""
        try:
            with open(self.status_file, "rb", buffering=0) as file:
                number, *arguments = file.read(200).split()
        except (OSError, ValueError):
            return "", []
        return SYSTEM_CALLS.get(os.uname().machine, {}).get(number, number.decode()), arguments
