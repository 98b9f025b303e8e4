"""Frames that look like the top of a script, and never run. script-frame.ts puts them on the stack.

Each belongs to a suspended generator, which is the one way to keep a live frame off the stack.
This file has no `__future__` import, since `exec` and `compile` inherit those from their caller.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

CO_OPTIMIZED, CO_NEWLOCALS = 1, 2

# While `Python.execute` runs, a stand-in has the module's place.
main = sys.modules["__main__"]
main = getattr(main, "__wrapped__", main)
generators: "list[Any]" = []


def wait() -> "Generator[None, None, None]":
    while True:
        try:
            return (yield)
        except GeneratorExit:
            pass  # `frame.clear()` must not free a frame that JavaScript still uses.


# Without these two flags, a frame's locals are its globals.
code = wait.__code__.replace(
    co_name="<module>",
    co_firstlineno=1,
    co_flags=wait.__code__.co_flags & ~(CO_OPTIMIZED | CO_NEWLOCALS),
)
if sys.version_info >= (3, 11):
    code = code.replace(co_qualname="<module>")


def make() -> object:
    generator = eval(code, vars(main))
    next(generator)
    generators.append(generator)
    return generator.gi_frame


def release() -> None:
    """Python frees the globals of `__main__` as it ends, unless something still holds them."""
    for generator in generators:
        next(generator, None)
    globals().clear()
