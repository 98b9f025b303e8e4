# Describes the interpreter that runs it. Python 2 must parse this too, so that it can be refused
# by name: hence the type comments.
import sys

# The working folder may hold a json.py of its own.
sys.path[:] = [folder for folder in sys.path if folder]

import json
import platform
import sysconfig


def setting(name):
    # type: (str) -> str
    return str(sysconfig.get_config_var(name) or "")


facts = {
    "implementation": platform.python_implementation(),
    "version": list(sys.version_info[:3]),
    "executable": sys.executable,
    "basePrefix": getattr(sys, "base_prefix", sys.prefix),
    "bits": 64 if sys.maxsize > 2**32 else 32,
    "debug": hasattr(sys, "gettotalrefcount"),
    "freeThreaded": setting("Py_GIL_DISABLED") == "1",
    "abiFlags": getattr(sys, "abiflags", ""),
    "libraryFolder": setting("LIBDIR"),
    "libraryNames": [setting("INSTSONAME"), setting("LDLIBRARY")],
    "multiarch": setting("MULTIARCH"),
    "frameworkPrefix": setting("PYTHONFRAMEWORKPREFIX"),
}
sys.stdout.write("\ncpython-ffi:" + json.dumps(facts) + "\n")
