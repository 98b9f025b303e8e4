"""JavaScript promises, as Python awaits them."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import asyncio
    from collections.abc import Callable, Generator
    from typing import Any

# JavaScript sets these.
Watch: Any
on_close: list[Callable[[], object]]

GONE = "The JavaScript thread that made this promise has ended."
closed = False
awaited: set[Outcome] = set()


class Outcome:
    """The part that JavaScript holds. A way back to the promise would make a cycle."""

    def __init__(self) -> None:
        self.settled: tuple[bool, Any] | None = None
        self.retrieved = False
        self.waiters: list[asyncio.Future[None]] = []

    def settle(self, succeeded: bool, value: object) -> None:
        self.settled = (succeeded, value)
        for waiter in self.waiters.copy():
            try:
                waiter.get_loop().call_soon_threadsafe(wake, waiter)
            except RuntimeError:
                pass  # Its loop has been closed.

    def __del__(self) -> None:
        if self.settled and not self.settled[0] and not self.retrieved:
            import warnings

            text = f"A JavaScript promise was rejected and never awaited: {self.settled[1]}"
            warnings.warn(text, RuntimeWarning, stacklevel=2)


def wake(waiter: asyncio.Future[None]) -> None:
    if not waiter.done():
        waiter.set_result(None)


def watch_over(waiter: asyncio.Future[None], watch: Any, timer: list[asyncio.TimerHandle]) -> None:
    """A loop that runs inside a synchronous call would wait for ever."""
    if waiter.done():
        return
    if watch.has_run_out():
        waiter.set_exception(watch.give_up())
    else:
        timer[:] = [waiter.get_loop().call_later(0.1, watch_over, waiter, watch, timer)]


def wait(outcome: Outcome) -> Generator[Any, None, None]:
    import asyncio
    import threading

    waiter = asyncio.get_running_loop().create_future()
    timer: list[asyncio.TimerHandle] = []
    outcome.waiters.append(waiter)
    awaited.add(outcome)
    try:
        # No synchronous call waits for this package's own loop.
        if threading.current_thread().name != "cpython-ffi asyncio":
            watch_over(waiter, Watch(), timer)
        if outcome.settled is None:
            if closed:
                raise RuntimeError(GONE)
            yield from waiter
    finally:
        for handle in timer:
            handle.cancel()
        outcome.waiters.remove(waiter)
        if not outcome.waiters:
            awaited.discard(outcome)


class Promise:
    """A JavaScript promise. It may be awaited any number of times, on any asyncio loop."""

    __slots__ = ("__weakref__", "_anchor", "_outcome", "_runs")

    def __init__(self, anchor: object, outcome: Outcome) -> None:
        self._anchor = anchor
        self._outcome = outcome
        self._runs: dict[object, Generator[Any, None, Any]] = {}

    def __await__(self) -> Generator[Any, None, Any]:
        outcome = self._outcome
        outcome.retrieved = True
        if outcome.settled is None:
            yield from wait(outcome)
        succeeded, value = outcome.settled
        if succeeded:
            return value
        raise value

    def __repr__(self) -> str:
        settled = self._outcome.settled
        state = "pending" if settled is None else "fulfilled" if settled[0] else "rejected"
        return f"<JavaScript promise, {state}>"

    def __reduce__(self) -> Any:
        raise TypeError("A JavaScript promise cannot be pickled or copied.")

    # With these it counts as a coroutine, so `asyncio.run(f())` takes an async JavaScript function.

    def send(self, value: None) -> Any:
        return self._step(lambda run: run.send(value))

    def throw(self, *error: Any) -> Any:
        return self._step(lambda run: run.throw(*error))

    def close(self) -> None:
        """A promise cannot be stopped."""

    def _step(self, advance: Callable[[Any], Any]) -> Any:
        import asyncio

        task = asyncio.current_task()
        run = self._runs.pop(task, None) or self.__await__()
        request = advance(run)
        self._runs[task] = run
        return request


def handle_of(promise: Promise) -> int:
    return promise._anchor.handle


def close() -> None:
    global closed
    closed = True
    for outcome in awaited.copy():
        if outcome.settled is None:
            outcome.settle(False, RuntimeError(GONE))


def set_up() -> None:
    on_close.append(close)
