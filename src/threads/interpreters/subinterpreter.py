"""The first Python code to run in a new sub-interpreter, and the last before it is ended."""

import sys


def avoid_shared_asyncio() -> None:
    """Before 3.12, asyncio's C module has one state for all interpreters, and mixes up their loops.

    Without that module, asyncio uses the same classes written in Python.
    """
    sys.modules["_asyncio"] = None  # type: ignore[assignment]


def forget_threading() -> None:
    """Its threads have been waited for, and 3.12 complains when that is done twice."""
    threading = sys.modules.pop("threading", None)
    # 3.13.0 frees its record of a Worker's thread after the module that it needs, and complains.
    if hasattr(threading, "_thread_local_info"):
        vars(threading._thread_local_info).clear()
