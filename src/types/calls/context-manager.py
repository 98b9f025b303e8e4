"""The two halves of a `with` statement whose body is JavaScript."""

from __future__ import annotations

from collections.abc import Callable


def special(manager: object, name: str) -> Callable[..., object]:
    """A special method, found on the type as the interpreter finds it."""
    kind = type(manager)
    for base in kind.__mro__:
        if name in vars(base):
            method = vars(base)[name]
            bind = getattr(type(method), "__get__", None)
            return method if bind is None else bind(method, manager, kind)
    raise TypeError(f"{kind.__name__!r} object is not a context manager: it has no {name}")


def enter(manager: object) -> tuple[Callable[..., object], object]:
    start = special(manager, "__enter__")
    return special(manager, "__exit__"), start()


def suppresses(leave: Callable[..., object], error: BaseException) -> bool:
    traceback = error.__traceback__
    try:
        # Raising it makes it the exception being handled, which `__exit__` may look at or chain to.
        raise error
    except BaseException:
        error.__traceback__ = traceback
        return bool(leave(type(error), error, traceback))
    finally:
        del error, traceback
