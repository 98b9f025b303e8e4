"""The last Python code to run in a sub-interpreter before it is ended."""

import sys


def forget_this_thread() -> None:
    """3.13.0 frees its record of a Worker's thread after the module that it needs, and complains."""
    threading = sys.modules.get("threading")
    if hasattr(threading, "_thread_local_info"):
        # These have been run, and would make the record again.
        threading._threading_atexits.clear()
        vars(threading._thread_local_info).clear()
