"""Sending what snippets, scripts and files define to other processes.

pickle sends a function or a class as the name of its module, which another process may be unable to
import. Three things are done about that, each once its library has been imported:

- cloudpickle, which joblib, Dask and others use, is told to send the code itself.
- A process that `multiprocessing` spawns is told where the files of `importFile` are.
- `multiprocessing` refuses what no child could import. A pool would lose the task, and hang.

A definition's elders are the child processes that were running before it, and so cannot have it.
Each thread and copy of the package loads this file, so its state lives in `sys.modules`.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

Function = type(lambda: None)

# The package of the snippets. Dask turns to cloudpickle when it sees `__main__` in a pickle.
SNIPPETS = "__main__.snippet"

# This runs in a spawned child, with `files` among its globals.
FIND_FILES = """
import importlib.machinery, importlib.util, sys
class Finder:
    def find_spec(self, name, path=None, target=None):
        if name in files:
            loader = importlib.machinery.SourceFileLoader(name, files[name])
            return importlib.util.spec_from_file_location(name, files[name], loader=loader)
sys.meta_path.insert(0, Finder())
"""


def all_children() -> list[Any]:
    return getattr(sys.modules.get("multiprocessing"), "active_children", list)()


def children() -> dict[int, str]:
    """The start method of each child that reads the pickles of `multiprocessing`, by process ID."""
    launches = [child._popen for child in all_children()]
    methods = ("fork", "spawn", "forkserver")
    return {each.pid: each.method for each in launches if getattr(each, "method", "") in methods}


def notes_on(module: object) -> dict[str, Any]:
    """What sources.py has noted of a module: `elders`, and perhaps `path` and `by_value`."""
    try:
        # A lazy module would load itself if it were asked in the usual way.
        state = object.__getattribute__(module, "__spec__").loader_state
    except AttributeError:
        return {}
    return state if type(state) is dict and "elders" in state else {}


def send_by_value(cloudpickle: Any) -> None:
    register = getattr(cloudpickle, "register_pickle_by_value", None)
    for name, module in sys.modules.copy().items() if register else ():
        if notes_on(module).get("by_value") and module.__name__ == name:
            cloudpickle.register_pickle_by_value(module)


class Files:
    """Unpickling this lets a process import the files."""

    def __init__(self, paths: dict[str, str]) -> None:
        self.paths = paths

    def __reduce__(self) -> Any:
        return exec, (FIND_FILES, {"files": self.paths})


def announce_files(spawn: Any) -> None:
    original = spawn.get_preparation_data

    def get_preparation_data(name: str) -> Any:
        noted = {each: notes_on(module) for each, module in sys.modules.copy().items()}
        paths = {each: notes["path"] for each, notes in noted.items() if "path" in notes}
        return {**original(name), "cpython_ffi": Files(paths)} if paths else original(name)

    if original.__module__ != __name__:
        spawn.get_preparation_data = get_preparation_data


def whereabouts(definition: Any) -> dict[str, Any]:
    """The notes on a definition's module. They are empty if any process can import that."""
    name = definition.__module__
    module: Any = sys.modules.get(name) if isinstance(name, str) else None
    spec = getattr(module, "__spec__", None)
    if getattr(spec, "origin", None) == "JavaScript":
        return {"elders": ()}
    if name != "__main__" or spec or hasattr(module, "__file__"):
        return notes_on(module)
    # These two are set by main-module.py.
    outermost = definition.__qualname__.partition(".")[0]
    if outermost in vars(module):
        return {"elders": getattr(module, "_elders", ())}
    definitions = vars(getattr(module, "__wrapped__", module)).get("__getattr__")
    return {"elders": getattr(definitions, "elders", {}).get(outermost, ())}


def refuse_if_lost(_pickler: object, value: object) -> object:
    """A pickler is not told who will read its output, so this refuses only what no child can."""
    notes = whereabouts(value) if isinstance(value, (type, Function)) else None
    if not notes:
        return NotImplemented
    is_spawning = sys.modules["multiprocessing.context"].get_spawning_popen() is not None
    readers = {0: "spawn"} if is_spawning else children()
    younger = {method for pid, method in readers.items() if pid not in notes["elders"]}
    if not readers or "fork" in younger or (younger and "path" in notes):
        return NotImplemented
    if younger:
        reason = "it has no file for a spawned process to import. Define it in a file, and load "
        reason += "that with Simple.importFile"
    else:
        reason = "the child processes were started before it was defined. Start them afterwards"
    raise sys.modules["pickle"].PicklingError(f"Can't pickle {value!r}: {reason}.")


def guard_pickler(reduction: Any) -> None:
    if not hasattr(reduction.ForkingPickler, "reducer_override"):
        reduction.ForkingPickler.reducer_override = refuse_if_lost


def adapter_for(name: str) -> Callable[[Any], None] | None:
    # joblib, Ray and Spark each have a copy of their own.
    if name.rpartition(".")[2] == "cloudpickle":
        return send_by_value
    if name == "multiprocessing.spawn":
        return announce_files
    return guard_pickler if name == "multiprocessing.reduction" else None


class AdaptingLoader:
    """Stands in for a module's own loader until the module runs."""

    def __init__(self, loader: Any, adapt: Callable[[Any], None]) -> None:
        self.loader = loader
        self.adapt = adapt

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self.loader
        self.loader.exec_module(module)
        self.adapt(module)


class ImportWatcher:
    """An entry of `sys.meta_path` that finds nothing itself."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> Any:
        adapt = adapter_for(name)
        if adapt is None:
            return None
        finders: list[Any] = sys.meta_path
        for finder in finders[finders.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = AdaptingLoader(spec.loader, adapt)
                return spec
        return None


def adapt_imported() -> None:
    for name, module in sys.modules.copy().items():
        adapt = adapter_for(name) if isinstance(name, str) and module else None
        try:
            if adapt is not None:
                adapt(module)
        except AttributeError:
            pass  # Another thread is still importing it.


def prepare() -> frozenset[int]:
    """Comes before anything is defined, and gives its elders."""
    if SNIPPETS not in sys.modules:
        package = sys.modules[SNIPPETS] = type(sys)(SNIPPETS)
        state = {"elders": (), "by_value": True}
        spec = sys.modules["_frozen_importlib"].ModuleSpec(SNIPPETS, None, loader_state=state)
        package.__spec__ = spec
        if not any(type(finder).__module__ == __name__ for finder in sys.meta_path):
            sys.meta_path.insert(0, ImportWatcher())
        adapt_imported()
    return frozenset(children())
