"""Turns an annotation into a node that model.ts describes, and notes what it cannot map."""

from __future__ import annotations

import dataclasses
import enum
import inspect
import os
import re
import sys
import typing
from types import ModuleType
from typing import Any

from bind_hints import Context, annotations_of

Node = dict[str, Any]

MISSING = inspect.Parameter.empty
ABC = "collections.abc"

# These tables go by name, so that nothing is imported for them and typing_extensions matches too.
SCALARS = {
    **{f"builtins.{name}": name for name in ("int", "float", "str", "bool", "bytes")},
    "builtins.NoneType": "none",
    "builtins.object": "unknown",
    "typing.Any": "unknown",
    "typing.LiteralString": "str",
    "typing.Never": "none",
    "typing.NoReturn": "none",
    "typing.TypeGuard": "bool",
    "typing.TypeIs": "bool",
    "decimal.Decimal": "decimal",
    "uuid.UUID": "uuid",
    "os.PathLike": "path",
    **{f"pathlib.{name}": "path" for name in ("Path", "PurePath", "PosixPath", "WindowsPath")},
}
# The kind of node, and which of the annotation's arguments it holds.
GENERICS = {
    "builtins.list": ("list", 0),
    "builtins.set": ("set", 0),
    f"{ABC}.Iterable": ("iterable", 0),
    f"{ABC}.Iterator": ("iterator", 0),
    f"{ABC}.Generator": ("iterator", 0),
    f"{ABC}.AsyncIterable": ("asyncIterator", 0),
    f"{ABC}.AsyncIterator": ("asyncIterator", 0),
    f"{ABC}.AsyncGenerator": ("asyncIterator", 0),
    f"{ABC}.Awaitable": ("awaitable", 0),
    f"{ABC}.Coroutine": ("awaitable", 2),
}
# The built-in class as which each one's contents cross.
COLLECTIONS: dict[str, type] = {
    "builtins.bytearray": bytes,
    "builtins.frozenset": set,
    "collections.deque": list,
    "collections.Counter": dict,
    "collections.OrderedDict": dict,
    **{f"{ABC}.{name}": list for name in ("Collection", "Sequence", "MutableSequence")},
    **{f"{ABC}.{name}": set for name in ("Set", "MutableSet")},
    **{f"{ABC}.{name}": dict for name in ("Mapping", "MutableMapping")},
}
TRANSPARENT = {
    f"typing.{name}"
    for name in ("Annotated", "ClassVar", "Final", "NotRequired", "ReadOnly", "Required")
}


def name_of(thing: Any) -> str:
    """The dotted name of a class or of one of `typing`'s forms."""
    name = getattr(thing, "__qualname__", None) or getattr(thing, "_name", None)
    module = str(getattr(thing, "__module__", None))
    return f"{re.sub(r'^typing_extensions$', 'typing', module)}.{name}".replace("._local.", ".")


def form_of(annotation: Any) -> str:
    """`name_of` without the arguments: `builtins.list` for `List[int]`."""
    return name_of(typing.get_origin(annotation) or annotation)


def is_plain(value: Any) -> bool:
    """Whether JSON carries a value exactly."""
    if type(value) in (int, float):
        return bool(abs(value) < 2**53)
    return value is None or type(value) in (str, bool)


def category_of(cls: type) -> str:
    """How the instances of a class cross."""
    if issubclass(cls, enum.Enum):
        return "flags" if issubclass(cls, enum.Flag) else "enumeration"
    if issubclass(cls, dict) and hasattr(cls, "__total__"):
        return "typedDict"
    if is_model(cls) or (issubclass(cls, tuple) and hasattr(cls, "_field_defaults")):
        return "record"
    if not dataclasses.is_dataclass(cls):
        return "instance"
    # Data is enough only if the fields are all that the constructor takes.
    annotations = [each for base in cls.__mro__ for each in annotations_of(base).values()]
    takes_more = any("InitVar" in str(annotation) for annotation in annotations)
    generated = getattr(getattr(cls.__init__, "__code__", None), "co_filename", "<").startswith("<")
    is_pydantic = hasattr(cls, "__pydantic_fields__")
    return "record" if (generated or is_pydantic) and not takes_more else "instance"


def is_model(cls: type) -> bool:
    return "pydantic.main.BaseModel" in map(name_of, cls.__mro__) and hasattr(cls, "model_fields")


def members_of(cls: type[enum.Enum]) -> dict[str, Any]:
    """Each name's JavaScript value: its own value if all are plain, or else its name."""
    values = {name: member.value for name, member in cls.__members__.items()}
    if all(map(is_plain, values.values())):
        return values
    return {name: member.name for name, member in cls.__members__.items()}


class Types:
    """Maps the annotations of one module, and collects the classes that they mention."""

    def __init__(self, module: ModuleType, public: dict[str, Any]) -> None:
        self.module = module
        self.public = {each: name for name, each in reversed(public.items()) if is_class(each)}
        self.classes: list[type] = []
        self.notes: list[dict[str, str]] = []
        self.place = ""
        self.expanding: list[Any] = []

    def note(self, text: str, place: str | None = None) -> None:
        note = {"place": place or self.place, "text": re.sub(r" at 0x\w+", "", text)}
        if note not in self.notes:
            self.notes.append(note)

    def unmapped(self, kind: str, reason: str) -> Node:
        self.note(f"{'unknown' if kind == 'unknown' else 'a wrapper'}, since {reason}")
        return {"kind": kind}

    def is_own(self, thing: Any) -> bool:
        """Whether something was defined in the bound module's package."""
        home = str(getattr(thing, "__module__", None))
        return home.split(".")[0] == self.module.__name__.split(".")[0]

    def is_beside(self, cls: type) -> bool:
        """Whether a class comes from a file in the bound module's folder."""
        modules = (self.module, sys.modules.get(cls.__module__))
        own, other = (getattr(module, "__file__", None) for module in modules)
        if not own or not other or os.path.dirname(own) == os.path.dirname(os.__file__):
            return False
        return bool(os.path.dirname(own) == os.path.dirname(other))

    def locate(self, cls: type) -> tuple[str | None, str] | None:
        """The module, or None for the bound one, and the name by which a class can be found."""
        if cls in self.public:
            return None, self.public[cls]
        found: Any = sys.modules.get(cls.__module__)
        home = None if found is self.module else cls.__module__
        for part in cls.__qualname__.split("."):
            found = getattr(found, part, None)
        return (home, cls.__qualname__) if found is cls else None

    def reference(self, cls: type) -> Node:
        if cls not in self.classes:
            self.classes.append(cls)
        return {"kind": "class", "index": self.classes.index(cls)}

    def of_class(self, cls: Any, context: Context) -> Node:
        # `Box[int]` of a generic pydantic model is a class that no module holds.
        cls = getattr(cls, "__pydantic_generic_metadata__", {}).get("origin") or cls
        category, name = category_of(cls), name_of(cls).removeprefix("builtins.")
        if getattr(cls, "_is_protocol", False):
            return self.unmapped("unknown", f"{name} is a protocol")
        is_ours = cls in self.public or self.is_own(cls) or self.is_beside(cls)
        is_found = category == "typedDict" or self.locate(cls)
        if (
            not is_found
            or (category == "instance" and not is_ours)
            or name == "pydantic.main.BaseModel"
        ):
            kind = "datetime" if name == "datetime.datetime" else "wrapper"
            return self.unmapped(kind, f"{name} has no JavaScript form")
        config = getattr(context.owner, "model_config", {})
        if issubclass(cls, enum.Enum) and config.get("use_enum_values"):
            return self.of_literal([member.value for member in cls.__members__.values()])
        if category not in ("record", "instance"):
            return self.reference(cls)
        # A result may be of a subclass, with more to it.
        heirs = [each for each in self.public if cls in each.__mro__[1:]][::-1]
        heirs.sort(key=lambda each: -len(each.__mro__))
        return union([self.reference(each) for each in [*heirs, cls]])

    def of_literal(self, values: typing.Sequence[Any]) -> Node:
        members: list[Node] = []
        if plain := [value for value in values if is_plain(value)]:
            members.append({"kind": "literal", "values": plain})
        for value in values:
            if isinstance(value, enum.Enum) and self.locate(type(value)):
                members.append({**self.reference(type(value)), "member": value.name})
            elif not is_plain(value):
                members.append(self.unmapped("unknown", f"the literal {value!r} is not plain"))
        return union(members)

    def of(self, annotation: Any, context: Context) -> Node:
        if annotation is MISSING:
            return self.unmapped("unknown", "it has no annotation")
        if any(annotation is each for each in self.expanding) or len(self.expanding) > 50:
            return self.unmapped("unknown", "an alias in it refers to itself")
        self.expanding.append(annotation)
        try:
            try:
                # An alias made by `type` is evaluated only now.
                is_alias = name_of(type(annotation)) == "typing.TypeAliasType"
                meaning = annotation.__value__ if is_alias else context.evaluate(annotation)
            except Exception as error:
                text = getattr(annotation, "__forward_arg__", annotation)
                return self.unmapped("unknown", f"{text} cannot be evaluated: {error}")
            if meaning is not annotation:
                return self.of(meaning, context)
            return self.of_evaluated(type(None) if annotation is None else annotation, context)
        finally:
            self.expanding.pop()

    def of_evaluated(self, annotation: Any, context: Context) -> Node:
        origin, args = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
        form = form_of(annotation)

        def argument(index: int) -> Node:
            return self.of(args[index] if index < len(args) else Any, context)

        if form in SCALARS:
            return {"kind": SCALARS[form]}
        if form in TRANSPARENT:
            return argument(0)
        if form in ("typing.Union", "types.UnionType"):
            return union([self.of(each, context) for each in args])
        if form == "typing.Literal":
            return self.of_literal(args)
        if form == "typing.Self" and context.owner:
            return self.reference(context.owner)
        if form in GENERICS:
            kind, index = GENERICS[form]
            return {"kind": kind, "args": [argument(index)]}
        if form in ("builtins.dict", "collections.defaultdict"):
            key, value = argument(0), argument(1)
            keys = [{"kind": "str"}, key] if key["kind"] == "unknown" else [key]
            return union([{"kind": "dict", "args": [each, value]} for each in keys])
        if form == "builtins.tuple":
            is_bare = not hasattr(annotation, "__args__")
            if is_bare or args[1:] == (...,):
                return collection(form, {"kind": "list", "args": [argument(0)]})
            return {
                "kind": "tuple",
                "args": [self.of(each, context) for each in args if each != ()],
            }
        if form in COLLECTIONS:
            contents: Any = COLLECTIONS[form]
            args = (*(args or [Any]), int) if form == "collections.Counter" else args
            node = self.of(contents[args] if args else contents, context)
            return union([collection(form, each) for each in flatten(node)])
        if form == f"{ABC}.Callable":
            is_listed = args and isinstance(args[0], list)
            params = [self.of(each, context) for each in args[0]] if is_listed else None
            return {"kind": "callable", "params": params, "args": [argument(1)]}
        if isinstance(annotation, typing.TypeVar):
            bounds = annotation.__constraints__ or [annotation.__bound__]
            if bounds[0] is None:
                return self.unmapped("unknown", f"{annotation.__name__} is a type variable")
            return union([self.of(each, context) for each in bounds])
        if hasattr(annotation, "__supertype__"):
            return self.of(annotation.__supertype__, context)
        if name_of(type(origin)) == "typing.TypeAliasType":
            return self.of(filled(origin, args), context)
        if isinstance(annotation, dataclasses.InitVar):
            return self.of(annotation.type, context)
        if is_class(origin):
            return self.of_class(origin, context)
        return self.unmapped("unknown", f"{annotation!r} has no JavaScript form")


def is_class(thing: Any) -> bool:
    # Before Python 3.11, `list[int]` claims to be a class.
    return isinstance(thing, type) and typing.get_origin(thing) is None


def filled(alias: Any, args: tuple[Any, ...]) -> Any:
    """What `Pair[int]` stands for, where `type Pair[T] = tuple[T, T]`."""
    given = dict(zip(alias.__type_params__, args))
    try:
        return alias.__value__[tuple(given[each] for each in alias.__value__.__parameters__)]
    except Exception:
        return alias  # Its type variables are then reported as such.


def collection(form: str, contents: Node) -> Node:
    module, _, name = form.rpartition(".")
    return {"kind": "collection", "module": module, "name": name, "args": [contents]}


def flatten(node: Node) -> list[Node]:
    return list(node["args"]) if node["kind"] == "union" else [node]


def union(nodes: list[Node]) -> Node:
    """Results are read as the first member that takes them, so those that take anything go last."""
    members: list[Node] = []
    for member in (each for node in nodes for each in flatten(node)):
        if member not in members:
            members.append(member)
    last = ["iterable", "unknown", "datetime", "wrapper", "none"]
    members.sort(key=lambda each: last.index(each["kind"]) if each["kind"] in last else -1)
    return members[0] if len(members) == 1 else {"kind": "union", "args": members}
