"""On Windows, gives the standard streams to the children that `os.system` and `os.spawn*` start.

Such a child gets only handles that are marked inheritable, and Node takes that mark off the
standard ones. It is put back just for these calls, or every child of Node's would keep them open.
"""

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


for name in ("system", "spawnv", "spawnve"):
    # Another thread or copy of the package may have come first.
    if not hasattr(getattr(nt, name), "__wrapped__"):
        setattr(nt, name, lending(getattr(nt, name)))
        if "os" in sys.modules:
            setattr(sys.modules["os"], name, getattr(nt, name))
