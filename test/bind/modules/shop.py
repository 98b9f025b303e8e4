"""A module with one of each kind of annotation."""

from __future__ import annotations

import asyncio
import collections
import contextlib
import datetime
import enum
import functools
import threading
from collections.abc import AsyncIterator, Awaitable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable, Literal, NamedTuple, Optional, TypedDict, TypeVar

if TYPE_CHECKING:
    Amount = float | None

T = TypeVar("T")


class Colour(enum.Enum):
    RED = "red"
    BLUE = "blue"


class Corner(enum.Enum):
    ORIGIN = (0, 0)


class Access(enum.Flag):
    READ = 1
    WRITE = 2


class Point(NamedTuple):
    x: float
    y: float = 0.0


@dataclass(frozen=True)
class Item:
    """Something for sale."""

    name: str
    price: float
    colour: Colour = Colour.RED
    parts: list[Item] = field(default_factory=list)

    def label(self) -> str:
        return self.name


@dataclass(frozen=True)
class Book(Item):
    pages: int = 0


@dataclass
class Add:
    value: int
    kind: Literal["add"]


@dataclass
class Remove:
    value: int
    kind: Literal["remove"]
    done: bool = field(default=False, init=False)


class Named(TypedDict):
    name: str


class Customer(Named, total=False):
    credit: float


class Basket:
    """Holds items."""

    alive = 0

    def __init__(self, owner: str, *, limit: int = 10) -> None:
        self.owner = owner
        self.items: list[Item] = []
        self._limit = limit
        Basket.alive += 1

    def __del__(self) -> None:
        Basket.alive -= 1

    def __iter__(self) -> Iterator[Item]:
        return iter(self.items)

    @property
    def total(self) -> float:
        return sum(item.price for item in self.items)

    @classmethod
    def of(cls, *items: Item) -> Basket:
        basket = cls("nobody")
        basket.items += items
        return basket

    def add(self, item: Item) -> Basket:
        self.items.append(item)
        return self

    def then(self) -> str:
        return "not a promise"


def baskets() -> int:
    return Basket.alive


def scale(value: float, by: float = 2, offset: float = 0.5, /, *, digits: int = 1) -> str:
    """Shows the arguments as Python got them."""
    return repr((value, by, offset, digits))


def gather(first: int, *rest: float, **named: float) -> str:
    return repr((first, rest, named))


def containers(
    pair: tuple[int, float],
    many: tuple[float, ...],
    table: dict[str, list[float]],
    keyed: Mapping[int, frozenset[float]],
    queue: collections.deque[int],
    amount: Amount,
) -> str:
    return repr((pair, many, table, keyed, queue, amount))


def span(count: int) -> Sequence[int]:
    return range(count)


def cheapest(items: list[Item]) -> Optional[Item]:
    return min(items, key=lambda item: item.price, default=None)


def show(value: Item | Point | Add | Remove | Colour | Corner | Access | Customer) -> str:
    return repr(value)


def move(point: Point) -> Point:
    return point._replace(x=point.x + 1)


def register(customer: Customer) -> Customer:
    return customer


def grant(corner: Corner) -> tuple[Corner, Access]:
    return corner, Access.READ | Access.WRITE


def either(mode: Literal["text", "list", "wrong"]) -> str | list[int]:
    return {"text": "a", "list": [1], "wrong": [1, "b"]}[mode]


def loop() -> Item:
    item = Item("loop", 1)
    item.parts.append(item)
    return item


def apply(function: Callable[[Point], float]) -> str:
    return repr(function(Point(1, 2)))


def is_same(first: Callable[[int], None], second: Callable[[int], None]) -> bool:
    return first is second


def adder(amount: float) -> Callable[[float], str]:
    return lambda value: repr(value + amount)


def total(values: Iterable[float]) -> str:
    return repr(list(values))


def files(folder: Path, price: Decimal) -> tuple[Path, Decimal]:
    return folder / "a", price * 2


def power(exponent: int) -> int:
    return 2**exponent


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def count(limit: int) -> Iterator[Point]:
    basket = Basket("generator")
    for index in range(limit):
        yield Point(index, len(basket.items))


async def fetch(load: Callable[[int], Awaitable[float]]) -> str:
    await asyncio.sleep(0)
    return repr(await load(1))


async def stream() -> AsyncIterator[Colour]:
    for colour in Colour:
        yield colour


@functools.cache
def delete(new: str) -> None:
    """Its names are keywords of JavaScript."""


@contextlib.contextmanager
def opened() -> Iterator[int]:
    yield 1


def vague(anything, when: datetime.datetime, generic: T, free: Any) -> Nowhere:  # noqa: F821
    return [anything, when.year, generic, free]
