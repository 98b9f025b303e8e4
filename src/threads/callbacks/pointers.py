"""How a call of a raw function pointer gets from another thread to the one that made the pointer.

The pointer's machine code, in src/capi/callbacks/gate, calls the three handlers.
"""

from __future__ import annotations

import atexit
from _thread import get_ident

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    # JavaScript sets these. The last two enter it.
    on_close: list[Callable[[], object]] = []

    def post(work: Callable[[], object]) -> None: ...
    def relay(work: Callable[[], object]) -> object: ...
    def answer(parcel: bytearray) -> None: ...
    def run_deferred() -> None: ...


owner = get_ident()
waiting: set[int] = set()


def call(parcel: bytearray) -> None:
    """The parcel holds the arguments, and gets the result."""
    thread = get_ident()
    is_outermost = thread not in waiting
    try:
        waiting.add(thread)
        relay(lambda: answer(parcel))
    finally:
        if is_outermost:
            waiting.discard(thread)


def audit(parcel: bytearray) -> None:
    """Waiting raises audit events of its own, and to wait for each of those would never end."""
    if get_ident() not in waiting:
        call(parcel)


def wake() -> None:
    post(run_deferred)


def at_exit() -> None:
    """The threads that the exit waits for free objects after the event loop's last turn."""
    if get_ident() == owner:
        run_deferred()


def set_up() -> None:
    atexit.register(at_exit)
    on_close.append(lambda: atexit.unregister(at_exit))


handlers = (call, audit, wake)
