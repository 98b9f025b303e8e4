"""Prints what the tests need to know about this interpreter, as JSON."""

import json
import os
import platform
import sys
import sysconfig


def describe() -> "dict[str, object]":
    include = sysconfig.get_path("include")
    embeddable = (
        os.name == "nt"
        or sysconfig.get_config_var("Py_ENABLE_SHARED")
        or sysconfig.get_config_var("PYTHONFRAMEWORK")
        # Debian and conda link the command statically, and ship the library beside it.
        or os.path.exists(
            os.path.join(
                sysconfig.get_config_var("LIBDIR") or "",
                "libpython{}.{}".format(
                    sysconfig.get_config_var("LDVERSION"),
                    "dylib" if sys.platform == "darwin" else "so",
                ),
            )
        )
    )
    return {
        "executable": sys.executable,
        "version": platform.python_version(),
        "minor": sys.version_info[1],
        "debug": hasattr(sys, "gettotalrefcount"),
        "prefix": sys.prefix,
        "include": include if os.path.exists(os.path.join(include, "Python.h")) else None,
        "supported": bool(
            embeddable
            and sys.implementation.name == "cpython"
            and (3, 9) <= sys.version_info[:2] <= (3, 15)
            and not sysconfig.get_config_var("Py_GIL_DISABLED")
        ),
    }


print(json.dumps(describe()))
