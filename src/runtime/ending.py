"""What a program can observe of finalization: threads are awaited, hooks run and files are flushed.

It is all that happens at an exit where the interpreter cannot be finalized. It also comes before a
real finalization, which never flushes a file that a wrapper or a daemon thread still refers to.
"""

import _io
import atexit
import gc
import os
import stat
import sys


def wait_for_threads() -> None:
    threading = sys.modules.get("threading")
    if threading is None:
        return
    if threading.get_ident() == threading.main_thread().ident:
        threading._shutdown()
        return
    # From here `_shutdown` would wait for the main thread, which may be a Worker that has gone.
    while threading._threading_atexits:
        threading._threading_atexits.pop()()
    exempt = (threading.main_thread(), threading.current_thread())
    while running := [
        thread
        for thread in threading.enumerate()
        if not thread.daemon and thread not in exempt and thread.is_alive()
    ]:
        for thread in running:
            thread.join()


def flush_files() -> None:
    kinds = (_io.TextIOWrapper, _io.BufferedWriter, _io.BufferedRandom)
    files = [found for found in gc.get_objects() if issubclass(type(found), kinds)]
    for file in files:
        try:
            # A daemon thread may be blocked for good inside a pipe or a socket, with its lock.
            if file.writable() and stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                file.flush()
        except Exception:
            pass  # Closed, or with no file beneath it.
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except Exception:
            pass


for step in (wait_for_threads, atexit._run_exitfuncs, flush_files):
    try:
        step()
    except BaseException:
        # Before 3.10 the hooks' last exception comes out, having been printed.
        if step is not atexit._run_exitfuncs:
            sys.excepthook(*sys.exc_info())
