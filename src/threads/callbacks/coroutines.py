"""Makes Python see a JavaScript `async` function as a coroutine function.

It cannot be an `async def`, which would not start until it is awaited.
"""

from __future__ import annotations

import sys
from types import FunctionType, MethodType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

CO_COROUTINE = 0x80


class AsyncFunction:
    """Before 3.12, `inspect` asks only for an object's class and the flags of its code."""

    __class__ = FunctionType  # type: ignore[assignment]

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function
        self.__doc__, self.__module__ = function.__doc__, function.__module__
        self.__annotations__ = function.__annotations__
        code = function.__code__
        self.__code__ = code.replace(co_flags=code.co_flags | CO_COROUTINE)

    def __getattr__(self, name: str) -> object:
        return getattr(self._function, name)

    def __call__(self, /, *args: object, **kwargs: object) -> object:
        return self._function(*args, **kwargs)

    def __get__(self, instance: object, owner: object = None) -> object:
        return self if instance is None else MethodType(self, instance)

    def __reduce_ex__(self, protocol: object) -> str:
        return self._function.__qualname__

    def __repr__(self) -> str:
        return repr(self._function)


def mark(function: Callable[..., Any]) -> object:
    if sys.version_info < (3, 12):
        return AsyncFunction(function)
    import inspect

    return inspect.markcoroutinefunction(function)
