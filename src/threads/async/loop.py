"""The asyncio loop on which awaitables run, in a thread of its own."""

from __future__ import annotations

from _thread import RLock

TYPE_CHECKING = False
if TYPE_CHECKING:
    import asyncio
    from collections.abc import Callable
    from typing import Any

NAME = "cpython-ffi asyncio"

# JavaScript sets this.
SystemThread: Any

lock = RLock()
thread: SystemThread | None = None
loop: asyncio.AbstractEventLoop | None = None
stopping = False
# Jobs that came before the loop was ready.
early: list[tuple[Any, object]] = []
# A loop holds its tasks weakly.
tasks: set[asyncio.Task[None]] = set()


def run_on_loop(job: Any, awaitable: object) -> None:
    global thread
    with lock:
        if stopping:
            raise RuntimeError("The asyncio loop has been stopped.")
        if thread is None:
            thread = SystemThread(main, NAME)
        if loop is None:
            early.append((job, awaitable))
        else:
            loop.call_soon_threadsafe(begin, job, awaitable)


def main() -> None:
    global asyncio, loop, thread
    try:
        # Importing it takes long enough for Node's event loop to notice, so it is done here.
        import asyncio

        made = asyncio.new_event_loop()
    except BaseException as error:
        with lock:
            thread = None
            for job, _ in early:
                job.finish(False, error)
                job.report()
            early.clear()
        return
    asyncio.set_event_loop(made)
    with lock:
        loop = made
        while early:
            made.call_soon(begin, *early.pop(0))
    while not stopping:
        try:
            made.run_forever()
        except BaseException:
            pass  # A task's SystemExit passes through the loop, as well as ending that task.
    try:
        made.run_until_complete(wind_down())
    finally:
        made.close()


async def wind_down() -> None:
    others = asyncio.all_tasks() - {asyncio.current_task()}
    for task in others:
        task.cancel()
    await asyncio.gather(*others, return_exceptions=True)
    await loop.shutdown_asyncgens()


def stop_loop() -> list[SystemThread]:
    global stopping
    with lock:
        if loop is not None and not stopping:
            loop.call_soon_threadsafe(loop.stop)
        stopping = True
        return [thread] if thread else []


def spawn(coroutine: Any) -> asyncio.Task[None]:
    task = loop.create_task(coroutine)
    tasks.add(task)
    task.add_done_callback(tasks.discard)
    return task


def soon(work: Callable[[], object]) -> None:
    with lock:
        if not stopping:
            loop.call_soon_threadsafe(work)


def begin(job: Any, awaitable: object) -> None:
    task = job.strand.context.run(spawn, finish(job, awaitable))
    task.add_done_callback(lambda _: job.report())


async def finish(job: Any, awaitable: Any) -> None:
    task = asyncio.current_task()

    def cancel() -> None:
        job.stuck_thread = int
        task.cancel()

    try:
        job.cancel = lambda: soon(cancel)
        # Until it has heard of its cancellation, a task that never yields has to be interrupted.
        job.stuck_thread = lambda: thread.ident if asyncio.current_task(loop) is task else 0
        if job.aborted:
            discard(awaitable)
            raise asyncio.CancelledError
        result = await on_this_loop(awaitable)
    except BaseException as error:
        awaitable = None
        job.finish(False, error)
    else:
        job.finish(True, result)


def discard(awaitable: Any) -> None:
    if asyncio.iscoroutine(awaitable):
        awaitable.close()
    elif asyncio.isfuture(awaitable) and not awaitable.get_loop().is_closed():
        awaitable.get_loop().call_soon_threadsafe(awaitable.cancel)


def on_this_loop(awaitable: Any) -> Any:
    import concurrent.futures

    if isinstance(awaitable, concurrent.futures.Future):
        return asyncio.wrap_future(awaitable)
    if asyncio.isfuture(awaitable) and awaitable.get_loop() is not loop:
        if awaitable.get_loop().is_running():
            return asyncio.wrap_future(
                asyncio.run_coroutine_threadsafe(wait(awaitable), awaitable.get_loop())
            )
    return awaitable


async def wait(awaitable: Any) -> object:
    return await awaitable


class AsyncSteps:
    """An asynchronous iterable. Each step gives one item in a tuple, or none.

    One task does all the iterating, as with `async for`: timeouts, task groups and context
    variables inside a generator depend on that.
    """

    strand: object = None

    def __init__(self, iterable: Any) -> None:
        self.iterable = iterable
        self.driver: asyncio.Task[None] | None = None

    async def next(self) -> tuple[object, ...]:
        if self.driver is None:
            self.turns: asyncio.Queue[Any] = asyncio.Queue()
            self.driver = spawn(drive(self.iterable.__aiter__(), self.turns))
        return await self.turn(False)

    async def close(self) -> None:
        if self.driver is not None:
            await self.turn(True)

    async def turn(self, closing: bool) -> tuple[object, ...]:
        if self.driver.done():
            return ()
        reply = loop.create_future()
        self.turns.put_nowait((closing, reply))
        try:
            return await reply
        except asyncio.CancelledError:
            self.driver.cancel()
            await asyncio.wait([self.driver])
            raise
        finally:
            del reply

    def __del__(self) -> None:
        if self.driver is not None and not self.driver.done():
            soon(self.driver.cancel)


async def drive(iterator: Any, turns: asyncio.Queue[Any]) -> None:
    while True:
        closing, reply = await turns.get()
        step: tuple[object, ...] = ()
        try:
            if not closing:
                step = (await iterator.__anext__(),)
            elif hasattr(iterator, "aclose"):
                await iterator.aclose()
        except StopAsyncIteration:
            pass
        except BaseException as error:
            if not reply.done():
                reply.set_exception(error)
            del reply
            return
        if not reply.done():
            reply.set_result(step)
        if not step:
            return
        del reply, step
