"""Objects that every thread of the soak shares, and the operations that any of them may do."""

from __future__ import annotations

import asyncio
import gc
import itertools
import sys
import threading
import weakref
from collections.abc import Callable
from random import Random
from typing import Any

# Each is (owner, kind, make). An owner is a JavaScript thread, and 0 is the main one.
makers: list[tuple[int, str, Callable[[], Any]]] = []
# Each is (owner, kind, object), or None.
slots: list[Any] = [None] * 24
weak: list[Any] = [lambda: None] * 8
threads: list[threading.Thread] = []
faults: list[str] = []
counter = itertools.count()
refusals = itertools.count()

# The errors that are an answer: the soak's own, and those for a thread that cannot be reached.
EXPECTED = ("interference", "has ended", "is blocked", "its thread is ending")
NODES = ("node", "final", "defined")


class Box:
    """What a node holds. It must not be collected while the node can be reached."""

    def __init__(self, item: object) -> None:
        self.item = item
        self.is_alive = True

    def __del__(self) -> None:
        self.is_alive = False


def expect(is_true: bool, what: str) -> None:
    if not is_true:
        faults.append(what)


def make(random: Random, *_: object) -> None:
    owner, kind, maker = random.choice(makers[:])
    if kind in NODES and random.random() < 0.1:
        maker = type("Derived", (maker,), {})  # type: ignore[arg-type]
    slots[random.randrange(len(slots))] = (owner, kind, maker())


def drop(random: Random, *_: object) -> None:
    slots[random.randrange(len(slots))] = None


def link(random: Random, owner: int, kind: str, target: Any) -> None:
    # A raw object outlives its Worker, and would keep the main thread's objects from being freed.
    if kind in NODES:
        target.next = Box(random.choice(slots) if owner == 0 else random.choice([target, None]))


def inspect(random: Random, owner: int, kind: str, target: Any) -> None:
    if kind in NODES and owner == 0:
        box = getattr(target, "next", None)
        expect(box is None or getattr(box, "is_alive", False), "a live object was collected")


def call(random: Random, owner: int, kind: str, target: Any) -> None:
    number = random.randrange(2**40)
    if kind in NODES:
        expect(target.negate(number) == -number, "a method gave the wrong answer")
    elif kind == "function":
        expect(target(number) == -number, "a function gave the wrong answer")
    elif kind == "exporter":
        with memoryview(target) as view:
            expect(view.tobytes() == b"soak", "a buffer held the wrong bytes")


def ask_slot(random: Random, owner: int, kind: str, target: Any) -> None:
    if kind in NODES:
        expect(len(target) == 3, "a slot gave the wrong answer")


def refer_weakly(random: Random, owner: int, kind: str, target: Any) -> None:
    place = random.randrange(len(weak))
    found = weak[place]()
    expect(found is None or sys.getrefcount(found) > 1, "a weak reference gave a dead object")
    if kind in NODES:
        weak[place] = weakref.ref(target, lambda _: None)


def abandon_in_cycle(random: Random, *held: object) -> None:
    cycle: list[object] = [held]
    cycle.append(cycle)


def collect(random: Random, *_: object) -> None:
    gc.collect(random.choice([0, 0, 1, 2]))


def drop_chain(random: Random, owner: int, kind: str, target: Any) -> None:
    if kind != "node" or random.random() < 0.8:
        return
    head = None
    for _ in range(random.randrange(150)):
        node = type(target)()
        node.next = {"next": head}
        head = node


OPERATIONS = (
    *[make, link, call] * 3,
    *[drop, inspect, refer_weakly] * 2,
    *[ask_slot, abandon_in_cycle, collect, drop_chain],
)


def steps(seed: int, count: int) -> int:
    random = Random(seed)
    for _ in range(count):
        next(counter)
        try:
            random.choice(OPERATIONS)(random, *(random.choice(slots) or (0, "", None)))
        except Exception as error:
            expect(any(each in str(error) for each in EXPECTED), repr(error))
            next(refusals)
            # A Worker that is terminated while it holds its exception would keep these frames.
            error.__traceback__ = None
    return seed


async def steps_in_task(seed: int, count: int) -> int:
    for part in range(4):
        steps(seed + part, count // 4)
        await asyncio.sleep(0)
    return seed


def start_thread(seed: int, count: int, waits: bool) -> None:
    thread = threading.Thread(target=steps, args=(seed, count))
    thread.start()
    threads.append(thread)
    if waits:
        thread.join()


def join_threads() -> None:
    while threads:
        threads.pop().join()


def offer(owner: int, kind: str, maker: Callable[[], Any]) -> None:
    makers.append((owner, kind, maker))


def empty() -> None:
    """Lets go of all that a round made."""
    slots[:] = [None] * len(slots)
    makers[:] = [each for each in makers if each[0] == 0]
    gc.collect()


def totals() -> list[int]:
    return [next(counter), next(refusals)]


def on_unraisable(unraisable: Any) -> None:
    error = unraisable.exc_value
    is_abort = not isinstance(error, Exception)
    expect(is_abort or any(each in str(error) for each in EXPECTED), f"unraisable {error!r}")


def prepare() -> None:
    sys.unraisablehook = on_unraisable
    sys.setswitchinterval(0.0002)
    gc.set_threshold(100, 3, 3)
    gc.freeze()
