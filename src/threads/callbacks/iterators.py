"""JavaScript's iterators as Python's. A step gives a list of one item, or an empty one to end."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import AsyncIterator, Awaitable, Callable, Iterator


def iterate(step: Callable[[], list[object]], owner: object) -> Iterator[object]:
    """`owner` is only held, as an iterator holds its container."""
    while box := step():
        yield box.pop()


async def iterate_async(
    step: Callable[[], Awaitable[list[object]]], owner: object
) -> AsyncIterator[object]:
    while box := await step():
        yield box.pop()
