"""How any Python thread reaches the JavaScript thread that owns this module."""

from __future__ import annotations

import _thread
import os
import time
from collections import deque

# gevent may have replaced the module's functions since process.py copied them.
_thread = getattr(_thread, "_cpython_ffi", _thread)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import FrameType
    from typing import Any, BinaryIO

GONE = "The JavaScript thread that made this function has ended, or is in another process."
BLOCKED = (
    "The JavaScript thread is blocked in a synchronous Python call, which may be waiting for this "
    "thread. Make that call with callAsync, so that JavaScript stays free to answer."
)
FIRST_PAUSE, LONGEST_PAUSE = 0.0001, 0.05

closed = False
on_close: list[Callable[[], object]] = []

# JavaScript sets these: how many seconds to wait for it, and the class of that name in interrupts.py.
patience = 0.0
Interrupter: Any

interrupter: Any
# Two numbers. The first is that of the tick in which JavaScript has the GIL: another thread that can
# see it is running only because JavaScript is inside a synchronous call. It is negative between two
# calls of one tick, and 0 between ticks. The second counts the times that JavaScript took the GIL.
tick_memory = bytearray(8)
tick = memoryview(tick_memory).cast("i")

requests: deque[Request] = deque()
posts: deque[Callable[[], object]] = deque()
wake_pipe: BinaryIO
awake = False
served = 0


class Request:
    """A call that waits for the JavaScript thread."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work
        self.outcome: list[tuple[Any, BaseException | None]] = []
        self.done = _thread.allocate_lock()
        self.done.acquire()
        self.overdue = False
        # Where the JavaScript thread was when it was last interrupted for this call.
        self.sighting: tuple[object, float] = (None, 0.0)

    def run(self) -> None:
        try:
            self.finish(self.work(), None)
        except BaseException as error:
            self.finish(None, error)

    def finish(self, result: object, error: BaseException | None) -> None:
        self.outcome.append((result, error))
        self.done.release()

    def withdraw(self) -> bool:
        """Whoever takes the request from the queue decides its fate."""
        try:
            requests.remove(self)
        except ValueError:
            return False
        return True


class Watch:
    """Measures for how long synchronous calls have kept JavaScript from its event loop."""

    given_up: object = None

    def __init__(self) -> None:
        self.state: object = None
        self.takings = self.looked = self.waited = 0.0

    def has_run_out(self) -> bool:
        (number, takings), now = tick, time.monotonic()
        state = (abs(number), served)
        # JavaScript that polls Python in a loop is waiting too. One that only computes is not.
        is_calling = number > 0 or (number < 0 and takings != self.takings)
        if state != self.state:
            self.state, self.waited = state, 0.0
        elif is_calling:
            self.waited += now - self.looked
        self.takings, self.looked = takings, now
        if number > 0 and (state, takings) == Watch.given_up:
            return True
        return is_calling and self.waited >= patience

    def give_up(self) -> RuntimeError:
        # Those who come after, during the same call, need not wait as long to hear the same.
        Watch.given_up = (self.state, self.takings)
        return RuntimeError(BLOCKED)


def relay(work: Callable[[], object]) -> object:
    """Runs `work` on the JavaScript thread, and waits for it without the GIL."""
    request = Request(work)
    try:
        requests.append(request)
        if closed:
            raise RuntimeError(GONE)
        wake()
        wait_for(request)
    finally:
        request.withdraw()
        request.sighting = (None, 0.0)
    result, error = request.outcome.pop()
    if error is None:
        return result
    try:
        raise error
    finally:
        del error


last_tick_seen = 0


def wait_for(request: Request) -> None:
    """The answer ends the wait at once. The timeouts are there to notice a deadlock."""
    global last_tick_seen
    watch, pause, work = Watch(), FIRST_PAUSE, 0.0
    while not request.done.acquire(timeout=pause):
        pause = min(2 * pause, LONGEST_PAUSE)
        late, was_seen, last_tick_seen = watch.has_run_out(), last_tick_seen, tick[0]
        if not (late or 0 < tick[0] == was_seen) or request not in requests:
            continue
        if not closed and interrupter.is_usable():
            before, work = work, interrupter.work_done()
            # A computation in C ends by itself, and one in Python is interrupted once overdue.
            hopeless = request.overdue and pause == LONGEST_PAUSE and work - before < 0.001
            request.overdue = late
            interrupter.interrupt(late)
        else:
            hopeless = late
        if hopeless and request.withdraw():
            raise watch.give_up()


def serve(request: Request) -> None:
    global served
    if request.withdraw():
        served += 1
        request.run()


def post(work: Callable[[], object]) -> None:
    """Has the event loop call `work`, without waiting for it."""
    if not closed:
        posts.append(work)
        wake()


def wake() -> None:
    global awake
    if not awake:
        try:
            awake = True
            wake_pipe.write(b"!")
        except (OSError, ValueError):
            pass  # One end or the other is closed.
        except BaseException:
            awake = False
            raise


def deliver() -> None:
    """The event loop's turn. What arrives meanwhile waits for the next, so that timers run too."""
    global awake
    awake = False
    try:
        for request in requests.copy() if requests else ():
            serve(request)
        for _ in range(len(posts)):
            # It stays queued in case Ctrl-C comes first. Doing it twice is harmless.
            posts[0]()
            posts.popleft()
    finally:
        if posts or requests:
            wake()


def on_interrupt(frame: FrameType | None) -> None:
    """Serves calls from inside a synchronous call, once that is seen to be waiting.

    Code that is running may hold a lock that the function needs, so it is left alone if possible.
    """
    place, now = (frame, frame and frame.f_lasti), time.thread_time()
    for request in requests.copy():
        (last_place, then), request.sighting = request.sighting, (place, now)
        if request.overdue or (place == last_place and now - then < 0.001):
            serve(request)


def close() -> None:
    global closed
    if closed:
        return
    closed = True
    for request in requests.copy():
        if request.withdraw():
            request.finish(None, RuntimeError(GONE))
    posts.clear()
    for work in on_close:
        work()
    close_wake_pipe()


def make_pipe(of_sockets: bool) -> int:
    if of_sockets:
        from _socket import socketpair

        reading_end, end = (each.detach() for each in socketpair())
    else:
        reading_end, end = os.pipe()
    os.set_blocking(reading_end, False)
    os.set_blocking(end, False)
    open_pipe(end)
    return reading_end


def open_pipe(file: int | str) -> None:
    global wake_pipe
    wake_pipe = open(file, "wb", buffering=0)


def close_wake_pipe() -> None:
    wake_pipe.close()


def set_up() -> None:
    global interrupter
    interrupter = Interrupter(on_interrupt)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=close)
