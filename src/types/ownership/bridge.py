"""What JavaScript values and exceptions need on the Python side."""

from __future__ import annotations

released: list[int] = []
Method = type((lambda: None).__get__(released))


class Handle(int):
    """The number of a JavaScript value, which lives as long as this object.

    Any thread may drop the last reference, so freeing only leaves a note for JavaScript to find.
    """

    __slots__ = ()

    # This is `released.append(self)` with no Python code, in which an abort could be raised and the
    # note be lost. Python finalizes an object once, so taking it from the list frees it.
    __del__ = property(Method(Method, released.append))

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        # A copy must not release the value a second time.
        return int, (int(self),)


class JavaScriptError(Exception):
    """An exception thrown by JavaScript code."""

    __slots__ = ("_handle",)


def format_traceback(error: BaseException) -> str:
    import traceback

    return "".join(traceback.format_exception(type(error), error, error.__traceback__))


def notes(error: BaseException) -> list[str]:
    found = getattr(error, "__notes__", None)
    return [str(note) for note in found] if isinstance(found, (list, tuple)) else []


def members(error: BaseException) -> list[BaseException]:
    """The exceptions in a group, be it the built-in class or the backport of it."""
    if any(base.__name__ == "BaseExceptionGroup" for base in type(error).__mro__):
        return [each for each in getattr(error, "exceptions", ()) if isinstance(each, BaseException)]
    return []


def chained(error: BaseException) -> BaseException | None:
    """The exception that a traceback shows above this one."""
    if error.__cause__ is not None or error.__suppress_context__:
        return error.__cause__
    return error.__context__


def context(error: BaseException) -> BaseException | None:
    return error.__context__


def base_names(error: BaseException) -> list[str]:
    """Each class alone, under its module, and under the packages above that, which may export it."""
    names = []
    for base in type(error).__mro__:
        names.append(base.__name__)
        module = str(base.__module__)
        while module:
            names.append(f"{module}.{base.__qualname__}")
            module = module.rpartition(".")[0]
    return names


def bases(error: BaseException) -> tuple[type, ...]:
    return type(error).__mro__
