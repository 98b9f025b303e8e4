"""Calls that JavaScript does not wait for, and the pool of threads that runs them."""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from types import FunctionType, GeneratorType, MethodType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# JavaScript sets these.
post: Callable[..., None]
on_close: list[Callable[[], object]]
settle: Callable[[int, bool, object], None]
run_on_loop: Callable[[Job, object], None]
stop_loop: Callable[[], list[threading.Thread]]

CO_COROUTINE, CO_ITERABLE_COROUTINE = 0x80, 0x100


class AbortError(BaseException):
    """Raised in a running call when its AbortSignal fires."""


class Job:
    """One call. JavaScript calls the job with the arguments, which starts it."""

    def __init__(self, number: int, function: Any) -> None:
        self.number = number
        self.function = function
        self.aborted = False
        self.outcome: tuple[bool, object] | None = None
        # The thread that is inside the call, which JavaScript may interrupt once.
        self.thread = 0
        # These two are replaced while the job is a task.
        self.cancel: Callable[[], object] = int
        self.stuck_thread: Callable[[], int] = int

    def __call__(self, /, *args: object, **kwargs: object) -> None:
        function, self.function = self.function, None
        if is_coroutine_function(function):
            # None of its code runs yet, so it need not wait for a thread.
            run_on_loop(self, function(*args, **kwargs))
        else:
            self.call = (function, args, kwargs)
            pool.submit(self)

    def wait(self) -> None:
        """Starts a job whose function is an awaitable."""
        awaitable, self.function = self.function, None
        run_on_loop(self, awaitable)

    def abort(self) -> None:
        self.aborted = True
        if pool.withdraw(self):
            self.finish(False, None)
            self.report()
        self.cancel()

    def finish(self, succeeded: bool, value: object) -> None:
        self.call = None
        self.cancel = self.stuck_thread = int
        if not succeeded and isinstance(value, BaseException) and value.__traceback__:
            # The outermost frame is this package's own.
            value.__traceback__ = value.__traceback__.tb_next
        self.outcome = (succeeded, value)

    def report(self) -> None:
        """Comes once the frames that held the result have gone, so JavaScript sees exact counts."""
        if self.outcome is not None:
            post(self.hand_over)

    def hand_over(self) -> None:
        if self.outcome is not None:
            settle(self.number, *self.outcome)
            self.outcome = None


def is_coroutine_function(function: object) -> bool:
    if type(function) is MethodType:
        function = function.__func__
    return type(function) is FunctionType and bool(function.__code__.co_flags & CO_COROUTINE)


def is_awaitable(value: object) -> bool:
    if type(value) is GeneratorType:
        return bool(value.gi_code.co_flags & CO_ITERABLE_COROUTINE)
    return hasattr(type(value), "__await__")


def checkpoint() -> None:
    """An interruption that was sent as the call ended is raised here, and not in the next job."""
    for _ in range(2):
        pass


def run(job: Job) -> None:
    function, args, kwargs = job.call
    try:
        try:
            job.thread = threading.get_ident()
            if job.aborted:
                raise AbortError
            result = function(*args, **kwargs)
        finally:
            job.thread = 0
            checkpoint()
        job.call = function = args = kwargs = None
        if is_awaitable(result):
            run_on_loop(job, result)
        else:
            job.finish(True, result)
    except BaseException as error:
        function = args = kwargs = None
        job.finish(False, error)


class Pool:
    """Its threads are daemons, so that none delays the end of the process."""

    def __init__(self) -> None:
        self.limit = min(32, (os.cpu_count() or 1) + 4)
        self.lock = threading.RLock()
        self.queue: deque[Job] = deque()
        self.threads: set[threading.Thread] = set()
        # The thread that worked last is woken first.
        self.idle: dict[threading.Thread, threading.Lock] = {}

    def submit(self, job: Job) -> None:
        with self.lock:
            self.queue.append(job)
            try:
                self.recruit()
            except RuntimeError:
                # The system has no more threads to give. Those that exist will get to it.
                if not self.threads:
                    self.queue.remove(job)
                    raise

    def withdraw(self, job: Job) -> bool:
        with self.lock:
            queued = job in self.queue
            if queued:
                self.queue.remove(job)
            return queued

    def recruit(self) -> None:
        if self.idle:
            self.idle.popitem()[1].release()
        elif len(self.threads) < self.limit:
            thread = threading.Thread(target=self.work, name="cpython-ffi call", daemon=True)
            thread.start()
            self.threads.add(thread)

    def resize(self, limit: int) -> None:
        with self.lock:
            self.limit = limit
            for _ in range(len(self.idle) + min(len(self.queue), limit)):
                self.recruit()

    def take(self, me: threading.Thread, alarm: threading.Lock) -> Job | None:
        while True:
            with self.lock:
                if len(self.threads) > self.limit:
                    self.threads.remove(me)
                    return None
                if self.queue:
                    return self.queue.popleft()
                self.idle[me] = alarm
            alarm.acquire()

    def work(self) -> None:
        me, alarm = threading.current_thread(), threading.Lock()
        alarm.acquire()
        while job := self.take(me, alarm):
            run(job)
            job.report()

    def stop(self) -> list[threading.Thread]:
        with self.lock:
            threads = list(self.threads)
            self.queue.clear()
            self.resize(0)
        return threads


pool = Pool()
resize = pool.resize
process = os.getpid()


def stop(patience: float = 0.0) -> None:
    """Lets the threads go, and waits that long for those that are busy."""
    # A forked child has none of them, and their locks may be held.
    if os.getpid() != process:
        return
    deadline = time.monotonic() + patience
    for thread in (*pool.stop(), *stop_loop()):
        if patience:
            thread.join(max(0.0, deadline - time.monotonic()))


def set_up() -> None:
    on_close.append(stop)


class Steps:
    """A plain iterable, advanced on the pool. Each step gives one item in a tuple, or none."""

    def __init__(self, iterable: Any) -> None:
        self.iterable = iterable
        self.iterator: Any = None

    def next(self) -> tuple[object, ...]:
        if self.iterator is None:
            self.iterator = iter(self.iterable)
        try:
            return (next(self.iterator),)
        except StopIteration:
            return ()

    def close(self) -> None:
        if type(self.iterator) is GeneratorType:
            self.iterator.close()
