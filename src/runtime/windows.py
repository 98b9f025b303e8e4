"""Mends what Python on Windows gets wrong because its program is Node. It imports nothing new."""

import sys
from _thread import allocate_lock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

nt = sys.modules["nt"]
lock = allocate_lock()
borrowers = 0


def count_borrower(change: int) -> None:
    global borrowers
    with lock:
        borrowers += change
        for descriptor in range(3):
            try:
                nt.set_inheritable(descriptor, borrowers > 0)
            except OSError:
                pass  # It is closed.


def lending(start: "Callable[..., int]") -> "Callable[..., int]":
    def lend(*args: object, **keywords: object) -> int:
        count_borrower(1)
        try:
            return start(*args, **keywords)
        finally:
            count_borrower(-1)

    # With these it is documented and pickled as the original is.
    for name in ("__module__", "__name__", "__qualname__", "__doc__"):
        setattr(lend, name, getattr(start, name))
    vars(lend)["__wrapped__"] = start
    return lend


def lend_streams() -> None:
    """Gives the standard streams to the children that `os.system` and `os.spawn*` start.

    Such a child gets only handles that are marked inheritable, and Node takes that mark off the
    standard ones. It is put back just for these calls, or Node's children would keep them open.
    """
    for name in ("system", "spawnv", "spawnve"):
        setattr(nt, name, lending(getattr(nt, name)))
        if "os" in sys.modules:
            setattr(sys.modules["os"], name, getattr(nt, name))


def folder_of(path: str) -> str:
    return path.rpartition("\\")[0]


def mend_path(node_paths: "list[str]") -> None:
    """From 3.11, the running program's folder follows the standard library on `sys.path`."""
    node_folders = [folder_of(path).lower() for path in node_paths]
    for at in range(1, len(sys.path)):
        follows_library = sys.path[at - 1].lower().endswith(("\\lib", "\\dlls"))
        if follows_library and sys.path[at].lower() in node_folders:
            sys.path[at] = folder_of(sys.executable)
            sys.path[:] = dict.fromkeys(sys.path)
            return


def adapt(node_paths: "list[str]") -> None:
    # Another thread or copy of the package may have come first.
    if not hasattr(nt.system, "__wrapped__"):
        lend_streams()
        mend_path(node_paths)
