"""Describes a module's public functions and classes, as the data that model.ts declares."""

from __future__ import annotations

import dataclasses
import enum
import functools
import inspect
import json
import typing
from types import ModuleType
from typing import Any

from bind_hints import Context, annotations_of, attributes_set_in, signature_of
from bind_types import (
    MISSING,
    Node,
    Types,
    category_of,
    form_of,
    is_class,
    is_model,
    is_plain,
    members_of,
)

SPECIAL_METHODS = {
    f"__{name}__"
    for name in "call len iter getitem setitem delitem contains eq lt le gt ge".split()
}
ANY_ARGUMENTS = inspect.signature(lambda *args, **kwargs: None)


def public_names(module: ModuleType) -> dict[str, Any]:
    """What `__all__` names, or else the functions and classes that the module did not import."""
    if hasattr(module, "__all__"):
        return {name: getattr(module, name, None) for name in module.__all__}

    def is_defined_here(value: Any) -> bool:
        home = str(getattr(value, "__module__", None))
        # A decorator that does not use `functools.wraps` leaves its own names on a function.
        is_decorated = inspect.isfunction(value) and "<locals>" in value.__qualname__
        is_partial = isinstance(value, functools.partial)
        return is_decorated or is_partial or f"{home}.".startswith(f"{module.__name__}.")

    return {
        name: value
        for name, value in vars(module).items()
        if not name.startswith("_") and callable(value) and is_defined_here(value)
    }


def doc_of(thing: Any) -> str:
    """A docstring, unless Python made it up."""
    is_type = isinstance(thing, type)
    doc = vars(thing).get("__doc__") if is_type else getattr(thing, "__doc__", None)
    if not isinstance(doc, str) or isinstance(thing, functools.partial):
        return ""
    is_signature = is_type and doc.startswith(f"{thing.__name__}(") and "\n" not in doc
    return "" if is_signature or doc == "An enumeration." else inspect.cleandoc(doc)


def default_text(value: Any) -> str | None:
    """A default as Python would write it, where that is the same on every run."""
    if isinstance(value, enum.Enum):
        return f"{type(value).__name__}.{value.name}"
    if is_class(value):
        return str(value.__name__)
    items = value if type(value) in (tuple, list) else [value]
    is_constant = all(is_plain(item) or type(item) in (bytes, float) for item in items)
    return repr(value) if is_constant and len(repr(value)) < 100 else None


class Describer:
    def __init__(self, module: ModuleType) -> None:
        self.public = public_names(module)
        self.types = Types(module, self.public)

    def type_at(self, place: str, annotation: Any, context: Context) -> Node:
        self.types.place = place
        return self.types.of(annotation, context)

    def slot(self, place: str, name: str, annotation: Any, context: Context, **more: Any) -> Node:
        """A parameter, a field or an attribute."""
        default = more.pop("default", MISSING)
        return {
            "name": name,
            "type": self.type_at(place, annotation, context),
            "isOptional": default is not MISSING,
            "default": None if default is MISSING else default_text(default),
            **more,
        }

    def parameters(
        self, place: str, function: Any, context: Context, skips_first: bool = False
    ) -> list[Node]:
        found = list((signature_of(function) or ANY_ARGUMENTS).parameters.values())
        if skips_first and found and found[0].kind != inspect.Parameter.VAR_POSITIONAL:
            del found[0]
        return [
            self.slot(
                f"{place}({each.name})",
                each.name,
                each.annotation,
                context,
                default=each.default,
                kind=each.kind.name,
            )
            for each in found
        ]

    def result(self, place: str, function: Any, context: Context) -> Node:
        annotation = (signature_of(function) or ANY_ARGUMENTS).return_annotation
        inner = inspect.unwrap(function)
        is_generator = inspect.isgeneratorfunction(inner) or inspect.isasyncgenfunction(inner)
        self.types.place = place = f"{place}()"
        if is_generator and getattr(function, "__globals__", {}).get("__name__") == "contextlib":
            return self.types.unmapped("wrapper", "it is a context manager")
        node = self.type_at(place, annotation, context)
        if inspect.iscoroutinefunction(function) or inspect.iscoroutinefunction(inner):
            return {"kind": "awaitable", "args": [node]}
        if is_generator and node["kind"] == "unknown":
            kind = "iterator" if inspect.isgeneratorfunction(inner) else "asyncIterator"
            return {"kind": kind, "args": [node]}
        return node

    def function(
        self, name: str, function: Any, owner: type | None = None, skips_first: bool = False
    ) -> Node:
        place = f"{owner.__name__}.{name}" if owner else name
        written = function.func if isinstance(function, functools.partial) else function
        context = Context(inspect.unwrap(written), owner)
        return {
            "name": name,
            "doc": doc_of(function),
            "params": self.parameters(place, function, context, skips_first),
            "returns": self.result(place, function, context),
        }

    def annotations(self, cls: type) -> dict[str, tuple[Any, Context]]:
        """The annotations of a class and its bases, each with the place where it was written."""
        return {
            name: (annotation, Context(base, cls))
            for base in reversed(cls.__mro__)
            for name, annotation in annotations_of(base).items()
        }

    def fields(self, cls: Any) -> list[Node]:
        annotations = self.annotations(cls)

        def field(name: str, default: Any, **more: Any) -> Node:
            annotation, context = annotations.get(name, (MISSING, Context(cls, cls)))
            annotation = more.pop("annotation", annotation)
            place = f"{cls.__name__}.{name}"
            return self.slot(place, name, annotation, context, default=default, **more)

        # `...` stands for a default that is made on each use, and so has no text.
        if is_model(cls):
            return [
                field(
                    name,
                    MISSING if info.is_required() else info.default,
                    annotation=info.annotation,
                    doc=info.description,
                    keyword=keyword_of(name, info),
                )
                for name, info in cls.model_fields.items()
            ]
        if issubclass(cls, dict):
            return [
                field(name, ... if is_omittable(cls, name, *annotations[name]) else MISSING)
                for name in annotations
            ]
        if issubclass(cls, tuple):
            defaults = cls._field_defaults
            return [field(name, defaults.get(name, MISSING)) for name in cls._fields]
        return [
            field(each.name, default_of(each), keyword=each.name if each.init else None)
            for each in dataclasses.fields(cls)
        ]

    def members(self, cls: type) -> dict[str, Any]:
        """What a class and its bases define, leaving out Python's own machinery."""
        machinery = ("builtins", "typing", "abc", "enum", "pydantic")
        return {
            name: value
            for base in reversed(cls.__mro__)
            if base is cls or base.__module__.split(".")[0] not in machinery
            for name, value in vars(base).items()
            if not name.startswith("_") or name in SPECIAL_METHODS
        }

    def attribute(self, cls: type, name: str, value: Any) -> Node:
        getter: Any = value.fget if isinstance(value, property) else value.func
        context, place = Context(inspect.unwrap(getter), cls), f"{cls.__name__}.{name}"
        annotation = (signature_of(getter) or ANY_ARGUMENTS).return_annotation
        found = self.slot(place, name, annotation, context, doc=doc_of(value))
        setter = getattr(value, "fset", None)
        if not setter:
            return {**found, "assigned": None}
        parameter = [*(signature_of(setter) or ANY_ARGUMENTS).parameters.values()][-1]
        given = annotation if parameter.annotation is MISSING else parameter.annotation
        return {**found, "assigned": self.type_at(place, given, context)}

    def instance(self, cls: Any) -> Node:
        methods, attributes = [], {}
        annotations = self.annotations(cls)
        for base in cls.__mro__:
            if inspect.isfunction(initializer := vars(base).get("__init__")):
                for name, annotation in attributes_set_in(initializer).items():
                    annotations.setdefault(name, (annotation, Context(initializer, cls)))
        for name, value in self.members(cls).items():
            is_static = isinstance(value, (staticmethod, classmethod))
            if isinstance(value, (property, functools.cached_property)):
                attributes[name] = self.attribute(cls, name, value)
            elif is_static or (callable(value) and hasattr(type(value), "__get__")):
                function = getattr(cls, name) if is_static else value
                method = self.function(name, function, cls, skips_first=not is_static)
                methods.append({**method, "isStatic": is_static})
            elif not name.startswith("_") and not is_class(value):
                annotation = type(value) if is_plain(value) and value is not None else MISSING
                annotations.setdefault(name, (annotation, Context(cls, cls)))
        taken = {*attributes, *(method["name"] for method in methods)}
        for name, (annotation, context) in annotations.items():
            if not name.startswith("_") and name not in taken and "InitVar" not in str(annotation):
                found = self.slot(f"{cls.__name__}.{name}", name, annotation, context)
                attributes[name] = {**found, "assigned": found["type"]}
        maker = cls.__init__ if inspect.isfunction(cls.__init__) else cls.__new__
        return {
            "params": self.parameters(cls.__name__, cls, Context(inspect.unwrap(maker), cls)),
            "constructorDoc": doc_of(maker) if inspect.isfunction(maker) else "",
            "methods": methods,
            "attributes": list(attributes.values()),
        }

    def describe_class(self, cls: Any) -> Node:
        category = category_of(cls)
        module, path = self.types.locate(cls) or (None, cls.__name__)
        found = {"kind": category, "module": module, "path": path, "doc": doc_of(cls)}
        if category == "instance":
            return {**found, **self.instance(cls)}
        methods = [
            name
            for name, value in self.members(cls).items()
            if isinstance(value, (property, staticmethod, classmethod)) or inspect.isfunction(value)
            if not name.startswith(("_", "model_post_init"))
        ]
        if methods:
            self.types.note(f"plain data, without {', '.join(methods)}", cls.__name__)
        if getattr(cls, "model_config", {}).get("extra") == "allow":
            self.types.note("only the declared fields, without extra ones", cls.__name__)
        if category in ("enumeration", "flags"):
            return {**found, "members": list(members_of(cls).items())}
        depth = sum(
            category_of(base) == "record" for base in cls.__mro__[1:] if base in self.types.public
        )
        return {**found, "fields": self.fields(cls), "depth": depth}

    def describe(self) -> Node:
        functions = []
        for name, value in self.public.items():
            if is_class(value) and self.types.public[value] != name:
                self.types.note(f"left out, as another name for {self.types.public[value]}", name)
            elif getattr(value, "_is_protocol", False) is True:
                self.types.note("left out, as a protocol", name)
            elif is_class(value):
                self.types.reference(value)
        for name, value in self.public.items():
            if is_class(value):
                continue
            is_alias = typing.get_origin(value) or "__supertype__" in getattr(value, "__dict__", ())
            if is_alias or not callable(value):
                self.types.note("left out, as neither a function nor a class", name)
                continue
            try:
                functions.append(self.function(name, value))
            except Exception as error:
                self.types.note(f"left out, since inspecting it raised {error!r}", name)
        # Describing a class may add more to the list.
        classes = [self.describe_class(cls) for cls in self.types.classes]
        doc = doc_of(self.types.module)
        return {"doc": doc, "functions": functions, "classes": classes, "notes": self.types.notes}


def default_of(field: dataclasses.Field[Any]) -> Any:
    if field.default is not dataclasses.MISSING:
        return field.default
    return MISSING if field.init and field.default_factory is dataclasses.MISSING else ...


def keyword_of(name: str, info: Any) -> str:
    """The keyword by which a pydantic model takes a field."""
    alias = info.validation_alias or info.alias
    return next((each for each in getattr(alias, "choices", [alias]) if type(each) is str), name)


def is_omittable(cls: Any, key: str, annotation: Any, context: Context) -> bool:
    """A `TypedDict` cannot itself see `NotRequired` in an annotation that is text."""
    try:
        annotation = context.evaluate(annotation)
    except Exception:
        annotation = Any  # Reported when its type is mapped.
    while form_of(annotation) in ("typing.Annotated", "typing.ReadOnly"):
        annotation = typing.get_args(annotation)[0]
    marks = {"typing.Required": False, "typing.NotRequired": True}
    return marks.get(form_of(annotation), key in cls.__optional_keys__)


def describe(module: ModuleType) -> str:
    return json.dumps(Describer(module).describe())
