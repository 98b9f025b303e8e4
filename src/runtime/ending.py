"""What a program can observe of finalization, for an exit at which Workers, sub-interpreters or a
call in progress rule out the real thing: threads are awaited, hooks run and files are flushed."""

import atexit
import gc
import io
import sys
from contextlib import suppress


def wait_for_threads() -> None:
    # `threading._shutdown` would wait for the thread that started Python, which may be a Worker.
    threading = sys.modules.get("threading")
    if threading is None:
        return
    for stop in reversed(getattr(threading, "_threading_atexits", [])):
        stop()
    exempt = (threading.main_thread(), threading.current_thread())
    while running := [
        thread
        for thread in threading.enumerate()
        if not thread.daemon and thread not in exempt and thread.is_alive()
    ]:
        for thread in running:
            thread.join()


def flush_files() -> None:
    # Only writers: flushing a reader waits for any thread that is blocked in a read.
    kinds = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)
    files = [found for found in gc.get_objects() if issubclass(type(found), kinds)]
    for file in (*files, sys.stdout, sys.stderr):
        with suppress(Exception):
            if file.writable():
                file.flush()


try:
    wait_for_threads()
finally:
    # Before 3.10 this raises the last hook's exception, having printed it.
    with suppress(BaseException):
        atexit._run_exitfuncs()
    flush_files()
