"""Modules made from a snippet or from a file's path."""

from __future__ import annotations

import sys
from _weakref import ref

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# JavaScript sets these, from pickling.py. That file reads the `loader_state` of the specs made here.
SNIPPETS: str
adapt_imported: Callable[[], None]
all_children: Callable[[], list[object]]
notes_on: Callable[[object], dict[str, Any]]
prepare: Callable[[], frozenset[int]]

Module, Function = type(sys), type(lambda: None)
# importlib's own classes, without the cost of importing it.
ModuleSpec = sys.modules["_frozen_importlib"].ModuleSpec
PathFinder = sys.modules["_frozen_importlib_external"].PathFinder
SourceFileLoader = sys.modules["_frozen_importlib_external"].SourceFileLoader


class SnippetLoader:
    """Gives tracebacks and `inspect` the snippet's lines."""

    def __init__(self, source: str) -> None:
        self.source = source

    def get_source(self, name: str) -> str:
        return self.source


class Snippet:
    """Keeps a snippet's module in `sys.modules`, for pickle and dataclasses, while it is held."""

    def __init__(self, source: str, title: str) -> None:
        self.name = f"{SNIPPETS}.{id(self):x}"
        while self.name in sys.modules:
            self.name += "_"
        self.module = Module(self.name)
        loader = SnippetLoader(source)
        spec = ModuleSpec(self.name, loader, loader_state={"elders": prepare()})
        vars(self.module).update(__loader__=loader, __spec__=spec)
        # linecache asks no loader about a name that both starts and ends with an angle bracket.
        self.filename = self.module.__file__ = f"<{title}>.py"
        self.namespace = vars(self.module)
        self.modules = sys.modules
        self.modules[self.name] = self.module
        self.forget_lines()

    def forget_lines(self) -> None:
        getattr(self.modules.get("linecache"), "cache", {}).pop(self.filename, None)

    def export(self) -> object:
        if "export" not in self.namespace:
            raise NameError("the snippet defines no 'export': assign the function to that name")
        found = self.namespace["export"]
        if not callable(found):
            raise TypeError(f"the snippet's 'export' is not callable: it is {type(found).__name__}")
        return found

    def __del__(self) -> None:
        self.modules.pop(self.name, None)
        self.forget_lines()
        if not sys.is_finalizing():
            remains = Remains(self.name, self.namespace)
            if remains._definitions:
                self.modules[self.name] = remains


class Remains(Module):  # type: ignore[misc,valid-type]
    """Takes a snippet's place while its other functions and classes live, so that they pickle."""

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__(name)
        self.__spec__ = namespace.get("__spec__")
        self._definitions = {
            key: ref(value, self._forget)
            for key, value in namespace.copy().items()
            if issubclass(type(value), (type, Function))
            and value is not namespace.get("export")
            and value.__module__ == name
        }

    def _forget(self, _reference: object) -> None:
        if all(each() is None for each in self._definitions.values()):
            sys.modules.pop(self.__name__, None)

    def __getattr__(self, name: str) -> object:
        reference = vars(self).get("_definitions", {}).get(name)
        found = reference and reference()
        if found is None:
            raise AttributeError(f"the snippet has been released, and {name!r} with it")
        return found


def check_encoding(source: bytes, path: str) -> None:
    """`compile` passes over bad bytes in a comment, and words the rest obscurely."""
    import tokenize

    lines = source.splitlines(keepends=True)
    try:
        readable = (line.decode("utf-8", "ignore").encode() for line in lines)
        encoding = tokenize.detect_encoding(lambda: next(readable, b""))[0]
        source.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(source[: error.start + 1].splitlines())
        raise SyntaxError(
            f"line {line} of {path} is not {error.encoding}: save the file as UTF-8, "
            "or name its encoding in a '# coding:' line"
        ) from None
    except (SyntaxError, LookupError):
        pass  # `compile` names an encoding that it does not know.


def run_from_source(module: Module) -> None:  # type: ignore[valid-type]
    """Bytecode is passed over: its stamp cannot tell two saves within a second apart."""
    spec = vars(module)["__spec__"]
    source = spec.loader.get_data(spec.origin)
    if b"\0" in source:
        raise SyntaxError(f"{spec.origin} holds NUL bytes, as UTF-16 text does: save it as UTF-8")
    check_encoding(source, spec.origin)
    code = compile(source, spec.origin, "exec", dont_inherit=True)
    exec(code, vars(module))


def is_importable(name: str, path: str) -> bool:
    """Whether a new process with this `sys.path` would find that file under that name."""
    import os

    found = PathFinder.find_spec(name)
    return bool(found and found.origin and os.path.realpath(found.origin) == path)


def note_hidden_files() -> None:
    """A file's name may be made up, or another's folder may have come before its own."""
    for name, module in sys.modules.copy().items():
        notes = notes_on(module)
        if "path" in notes and not is_importable(name, notes["path"]):
            notes["by_value"] = True
    adapt_imported()


def import_file(path: str) -> object:
    import importlib.util
    import os

    path = os.path.realpath(path)
    folder, filename = os.path.split(path)
    stem = os.path.splitext(filename)[0].replace(".", "_")
    with open(path, "rb"):
        pass
    importlib.invalidate_caches()
    was_importable = is_importable(stem, path)
    if folder not in sys.path:
        sys.path.insert(0, folder)
    name, attempt = stem, 1
    while name in sys.modules:
        known = getattr(sys.modules[name], "__file__", None)
        if isinstance(known, str) and os.path.realpath(known) == path:
            return sys.modules[name]
        attempt += 1
        name = f"{stem}_{attempt}"
    spec = importlib.util.spec_from_file_location(name, path, loader=SourceFileLoader(name, path))
    elders = prepare()
    if was_importable and name == stem:
        elders = frozenset()
    # joblib keeps its workers, whose `sys.path` is that of the time when they started.
    by_value = not was_importable and bool(all_children())
    spec.loader_state = {"path": path, "elders": elders, "by_value": by_value}  # type: ignore[union-attr]
    module = sys.modules[name] = importlib.util.module_from_spec(spec)  # type: ignore[arg-type]
    try:
        note_hidden_files()
        run_from_source(module)
    except BaseException:
        sys.modules.pop(name, None)
        raise
    return sys.modules.get(name, module)


def reload(module: Module) -> object:  # type: ignore[valid-type]
    import importlib

    importlib.invalidate_caches()
    if type(getattr(getattr(module, "__spec__", None), "loader", None)) is not SourceFileLoader:
        return importlib.reload(module)
    run_from_source(module)
    return module
