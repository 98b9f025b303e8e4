"""Calls that JavaScript does not wait for, and the pool of threads that runs them."""

from __future__ import annotations

import os
import sys
import time
from _thread import RLock
from collections import deque
from contextvars import ContextVar, copy_context
from types import FunctionType, GeneratorType, MethodType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# JavaScript sets these.
SystemThread: Any
post: Callable[..., None]
on_close: list[Callable[[], object]]
settle: Callable[[int, bool, object], None]
resume: Callable[[int, Callable[[], object]], object]
origin: ContextVar[Origin]
run_on_loop: Callable[[Job, object], None]
stop_loop: Callable[[], list[SystemThread]]

CO_COROUTINE, CO_ITERABLE_COROUTINE = 0x80, 0x100


class AbortError(BaseException):
    """Raised in a running call when its AbortSignal fires."""


class Origin:
    """The way back to the asynchronous context in which JavaScript started a job."""

    number = 0

    def __call__(self, work: Callable[[], object]) -> object:
        return resume(self.number, work)


class Strand:
    """What one call has to itself, and the steps of one iteration share."""

    # The thread of an iteration, from its first step on.
    worker: Worker | None = None

    def __init__(self) -> None:
        self.context = copy_context()
        self.origin = Origin()
        self.context.run(origin.set, self.origin)


class Job:
    """One call. JavaScript calls the job with the arguments, which starts it."""

    def __init__(self, number: int, function: Any, strand: Strand | None = None) -> None:
        self.strand = strand or Strand()
        self.number = self.strand.origin.number = number
        self.is_step = strand is not None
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
        if "gevent.monkey" in sys.modules:
            # Two threads that both make gevent's first hub deadlock on a patched import lock.
            sys.modules["gevent"].get_hub()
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
        if not succeeded and isinstance(value, BaseException):
            drop_own_frame(value)
        self.outcome = (succeeded, value)

    def report(self) -> None:
        """Comes once the frames that held the result have gone, so JavaScript sees exact counts."""
        if self.outcome is not None:
            post(self.hand_over)

    def hand_over(self) -> None:
        if self.outcome is not None:
            settle(self.number, *self.outcome)
            self.outcome = None


def drop_own_frame(error: BaseException) -> None:
    """The outermost frame is this package's own."""
    error.__traceback__ = error.__traceback__ and error.__traceback__.tb_next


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


def make_caller() -> Callable[..., object]:
    """A function of `__main__`, so that what inspects its caller finds none of this file's names."""
    source = "lambda function, args, kwargs: function(*args, **kwargs)"
    code = compile(source, "<cpython-ffi script>", "eval", dont_inherit=True).co_consts[0]
    main = sys.modules.get("__main__", sys)
    return FunctionType(
        code.replace(co_name="<module>", co_varnames=(".0", ".1", ".2")),
        vars(getattr(main, "__wrapped__", main)),
    )


call_from_script = make_caller()


def run(job: Job) -> None:
    function, args, kwargs = job.call
    try:
        try:
            job.thread = SystemThread.get_ident()
            if job.aborted:
                raise AbortError
            result = job.strand.context.run(call_from_script, function, args, kwargs)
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
        # There are two: this function's, and that of `call_from_script`.
        drop_own_frame(error)
        job.finish(False, error)


class Worker:
    """A thread of the pool. It is a daemon, so that it does not delay the end of the process."""

    def __init__(self, job: Job) -> None:
        self.job: Job | None = job
        self.iterations = 0
        self.alarm = SystemThread.Lock()
        self.alarm.acquire()
        self.thread = SystemThread(self.work, "cpython-ffi call")

    def work(self) -> None:
        while True:
            job, self.job = self.job, None
            if job is not None:
                if job.is_step and job.strand.worker is None:
                    pool.bind(job.strand, self)
                run(job)
            # This comes before the report, so that the caller's next job finds the thread free.
            is_idle = pool.find_job(self)
            if job is not None:
                job.report()
                job = None
            if is_idle:
                self.alarm.acquire()
            elif self.job is None:
                return


class Pool:
    """Hands each job to a thread. Only jobs for which no thread is free wait in the queue."""

    def __init__(self) -> None:
        self.limit = min(32, (os.cpu_count() or 1) + 4)
        self.lock = RLock()
        self.queue: deque[Job] = deque()
        self.workers: set[Worker] = set()
        # The one that worked last is at the end, and is woken first.
        self.idle: list[Worker] = []

    def submit(self, job: Job) -> None:
        with self.lock:
            if not self.place(job):
                self.queue.append(job)

    def place(self, job: Job) -> bool:
        if job.strand.worker is not None:
            return job.strand.worker in self.idle and self.wake(job.strand.worker, job)
        for worker in reversed(self.idle):
            if not worker.iterations:
                return self.wake(worker, job)
        # The thread of an iteration comes last, since a long call there holds up its next step.
        return self.recruit(job) or (bool(self.idle) and self.wake(self.idle[0], job))

    def wake(self, worker: Worker, job: Job | None) -> bool:
        self.idle.remove(worker)
        worker.job = job
        worker.alarm.release()
        return True

    def recruit(self, job: Job) -> bool:
        if len(self.workers) >= self.limit:
            return False
        try:
            worker = Worker(job)
        except RuntimeError:
            # The system has no more threads to give. Those that exist will get to it.
            if self.workers:
                return False
            raise
        self.workers.add(worker)
        return True

    def find_job(self, me: Worker) -> bool:
        """Gives a thread its next job, or none if it is to end. True if it must wait instead."""
        with self.lock:
            if len(self.workers) > self.limit and not (me.iterations and self.limit):
                self.workers.remove(me)
                return False
            for job in self.queue:
                if job.strand.worker in (None, me):
                    self.queue.remove(job)
                    me.job = job
                    return False
            self.idle.append(me)
            return True

    def bind(self, strand: Strand, worker: Worker) -> None:
        with self.lock:
            strand.worker = worker
            worker.iterations += 1

    def unbind(self, worker: Worker) -> None:
        with self.lock:
            worker.iterations -= 1
            if len(self.workers) > self.limit and worker in self.idle:
                self.wake(worker, None)

    def withdraw(self, job: Job) -> bool:
        with self.lock:
            queued = job in self.queue
            if queued:
                self.queue.remove(job)
            return queued

    def resize(self, limit: int) -> None:
        with self.lock:
            self.limit = limit
            self.queue = deque(job for job in self.queue if not self.place(job))
            for worker in self.idle.copy() if len(self.workers) > limit else ():
                self.wake(worker, None)

    def stop(self) -> list[SystemThread]:
        with self.lock:
            self.queue.clear()
            self.resize(0)
            return [worker.thread for worker in self.workers]


pool = Pool()
resize = pool.resize
process = os.getpid()


def stop(patience: float = 0.0) -> None:
    """Lets the threads go, and waits that long for those that are busy."""
    global call_from_script
    # Python frees the globals of `__main__` as it ends, unless something still holds them.
    call_from_script = None
    # A forked child has none of them, and their locks may be held.
    if os.getpid() != process:
        return
    deadline = time.monotonic() + patience
    for thread in (*pool.stop(), *stop_loop()):
        if patience:
            thread.join(max(0.0, deadline - time.monotonic()))


def set_up() -> None:
    on_close.append(stop)


def next_step(number: int, method: MethodType) -> Job:
    """The job for a method of `Steps`, or of `AsyncSteps` in loop.py."""
    steps: Any = method.__self__
    steps.strand = steps.strand or Strand()
    return Job(number, method, steps.strand)


class Steps:
    """A plain iterable, advanced on the pool. Each step gives one item in a tuple, or none."""

    strand: Strand | None = None

    def __init__(self, iterable: Any) -> None:
        self.iterable = iterable
        self.iterator: Any = None
        self.is_suspended = False

    def next(self) -> tuple[object, ...]:
        self.is_suspended = False
        if self.iterator is None:
            self.iterator = iter(self.iterable)
        try:
            step = (next(self.iterator),)
        except StopIteration:
            return ()
        self.is_suspended = True
        return step

    def close(self) -> None:
        self.is_suspended = False
        if type(self.iterator) is GeneratorType:
            self.iterator.close()

    def __del__(self) -> None:
        if not (self.strand and self.strand.worker and pool.limit and os.getpid() == process):
            return
        if self.is_suspended:
            # Freeing a generator runs its `finally` blocks, which belong in its thread and context.
            parcel = [self.iterable, self.iterator]
            del self.iterable, self.iterator
            Job(0, parcel.clear, self.strand)()
        pool.unbind(self.strand.worker)
