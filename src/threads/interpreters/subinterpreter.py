"""The last Python code to run in a sub-interpreter before it is ended."""

import sys


def forget_threading() -> None:
    """Its threads have been waited for, and 3.12 complains when that is done twice."""
    threading = sys.modules.pop("threading", None)
    # 3.13.0 frees its record of a Worker's thread after the module that it needs, and complains.
    if hasattr(threading, "_thread_local_info"):
        vars(threading._thread_local_info).clear()
