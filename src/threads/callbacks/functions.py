"""Python functions whose bodies are JavaScript.

A result takes the place of the function's anchor. It cannot be the callback's return value,
which is undefined when JavaScript cannot run: its stack is full, or its Worker is being terminated.
"""

from __future__ import annotations

from _thread import RLock
from contextvars import ContextVar, copy_context

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# JavaScript sets these. The slot of `Port` enters it, which only its own thread may do.
Port: type
on_close: list[Callable[[], object]]
post: Callable[[Callable[[], object]], None]
relay: Callable[[Callable[[], object]], object]
tick: memoryview

port: Any
NO_ANSWER = "JavaScript could not run: its stack is full, or its thread is ending."

# Under an asynchronous call: runs some work in the context in which JavaScript made that call.
origin: ContextVar[Callable[[Callable[[], object]], object]] = ContextVar("cpython_ffi.origin")

# Asking this lock is the cheapest test of the current thread that Python has.
ownership: Any = RLock()
ownership.acquire()
# The same for the machine code of shortcut.ts, which keeps the thread's identifier here.
owner = bytearray(8)


def disown() -> None:
    """A later thread may be given this one's identifier."""
    global ownership
    ownership = RLock()
    owner[:] = bytes(8)


def pause() -> None:
    """On entering any function, Python lets a thread that wants the GIL have it."""


def refuse_pickling(_: object) -> Any:
    raise TypeError("A JavaScript function or object cannot be pickled: it stays in this process.")


class Anchor:
    """Holds a JavaScript value's handle, and has an idle event loop let go of the value."""

    __slots__ = ("handle",)
    __reduce__ = refuse_pickling

    def __init__(self, handle: int) -> None:
        self.handle = handle

    def __del__(self) -> None:
        if tick[0] <= 0:
            # The event loop must get the last reference, since it may run before this returns.
            parcel = [self.handle]
            del self.handle
            post(parcel.clear)


def set_up() -> None:
    global port
    port = type("Port", (Port,), {"__slots__": (), "__reduce__": refuse_pickling})()
    on_close.append(disown)


def enter(anchor: Anchor, args: tuple[object, ...], kwargs: dict[str, object]) -> object:
    if not ownership._is_owned():
        return relay(entering(anchor, args, kwargs))
    request = (anchor, args, kwargs)
    # Unlike `in`, this takes any return value for success unless an exception is set.
    port.__contains__(request)
    if request[0] is anchor:
        raise RuntimeError(NO_ANSWER)
    return request[0]


def entering(anchor: Anchor, args: Any, kwargs: Any) -> Callable[[], object]:
    """The call as another thread hands it over, with the context that it was made in."""
    context, resume = copy_context(), origin.get(None)

    def work() -> object:
        return context.run(enter, anchor, args, kwargs)

    return work if resume is None else lambda: resume(work)


def function(anchor: Anchor, name: str, doc: str | None, signature: str) -> Callable[..., Any]:
    def call(*args: object, **kwargs: object) -> object:
        return enter(anchor, args, kwargs)

    return named(call, name, doc, signature)


class Holder:
    """Keeps a function in a closure, where a pickler gets the same refusal as from an anchor."""

    __slots__ = ("function",)
    __reduce__ = refuse_pickling

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function


def forwarder(
    inner: Callable[..., Any], name: str, doc: str | None, signature: str
) -> Callable[..., Any]:
    """Python 3.11's code passes over a function's `vectorcall`, unless it unpacks the arguments."""
    held = Holder(inner)

    def call(*args: object, **kwargs: object) -> object:
        return held.function(*args, **kwargs) if kwargs else held.function(*args)

    return named(call, name, doc, signature)


def named(
    call: Callable[..., Any], name: str, doc: str | None, signature: str
) -> Callable[..., Any]:
    call.__text_signature__ = signature  # type: ignore[attr-defined]
    call.__name__ = call.__qualname__ = name
    call.__doc__ = doc
    call.__module__ = "javascript"
    call.__annotations__ = {}
    return call
