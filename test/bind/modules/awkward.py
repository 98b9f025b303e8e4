"""Names and docstrings that are not safe in TypeScript. */ throw new Error('escaped'); /*"""

import enum
from dataclasses import dataclass
from typing import Literal, TypedDict

Odd = TypedDict("Odd", {"a-b": int, "__proto__": str, "'\u2028}": float, "constructor": int})
Signs = enum.Enum("Signs", {"a.b": "'", "*/": "${1}\n"})


@dataclass
class Map:
    """*/ process.exit(3); /*"""

    size: int


class Promise:
    def constructor(self) -> int:
        return 1

    def dispose(self) -> int:
        return 2

    @staticmethod
    def name() -> int:
        return 3


def quote(text: Literal["'\\", "\ud800"] = "'\\", *, end: str = "*/ @internal") -> str:
    """`${process.exit(4)}` \u2028 \r \0 \u202e
    @ts-ignore
    """
    return text + end


def echo(py: Odd, options: Signs, *, this: Map) -> tuple[Odd, Signs, Map]:
    return py, options, this


def echoAsync() -> str:
    return "its own"


def then() -> str:
    return "not a promise"


def default(arguments: int, undefined: int = 2) -> int:
    return arguments + undefined


def größe() -> int:
    return 1


globals()["two\nlines"] = größe
