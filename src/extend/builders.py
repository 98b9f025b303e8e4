"""The Python half of defineModule and defineType."""

from __future__ import annotations

import builtins
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Iterator
    from typing import Any

    Function = Callable[..., Any]

Module = type(sys)
ModuleSpec = sys.modules["_frozen_importlib"].ModuleSpec
STATE = "_javascript_state"
ORIGIN = "JavaScript"


def with_signature(body: Function, signature: str) -> Function:
    """A function that binds arguments as `signature` says, and gives them all to `body` in order.

    The text is parsed and never run: defaults must be literals, and annotations stay text.
    """
    import ast

    try:
        tree = ast.parse(f"def function({signature}\n): pass")
        (node,) = tree.body
        if not isinstance(node, ast.FunctionDef) or node.returns or len(node.body) != 1:
            raise ValueError("it is more than a list of parameters")
        args = node.args
        for default in filter(None, (*args.defaults, *args.kw_defaults)):
            ast.literal_eval(default)
        each = (*args.posonlyargs, *args.args, args.vararg, *args.kwonlyargs, args.kwarg)
        parameters = [parameter for parameter in each if parameter is not None]
        annotations = {p.arg: ast.unparse(p.annotation) for p in parameters if p.annotation}
        for parameter in parameters:
            parameter.annotation = None
        names = [parameter.arg for parameter in parameters]
        target = max(names, key=len, default="") + "_body"
        node.body = ast.parse(f"return {target}({', '.join(names)})").body
        code = compile(tree, "<JavaScript>", "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        raise ValueError(
            f"{signature!r} is not a list of parameters with literal defaults: {error}"
        ) from None
    namespace: dict[str, Any] = {target: body}
    exec(code, namespace)
    function = namespace.pop("function")
    function.__annotations__ = annotations
    return function  # type: ignore[no-any-return]


def finish(body: Function, qualname: str, doc: str | None, signature: str | None) -> Function:
    function = body if signature is None else with_signature(body, signature)
    function.__name__ = qualname.rpartition(".")[2]
    function.__qualname__ = qualname
    if signature is not None:
        # Tracebacks show the code's name, and before 3.10 so do errors in binding arguments.
        function.__code__ = function.__code__.replace(co_name=function.__name__)
    function.__doc__ = doc
    return function


def wait_for(promise: Awaitable[object]) -> Iterator[object]:
    return promise.__await__()


def set_module(cls: type, name: str) -> None:
    cls.__module__ = name
    for member in vars(cls).values():
        function = getattr(member, "__func__", member)
        if isinstance(function, type(set_module)):
            function.__module__ = name


def refusal(owner: str) -> Function:
    """A `__reduce__` for one class, which `set_module` may then relabel."""

    def refuse(self: object) -> None:
        name = type(self).__name__
        raise TypeError(f"cannot pickle or copy {name!r}: its state is in JavaScript")

    return finish(refuse, f"{owner}.__reduce__", "Refuses copying and pickling.", None)


def make_type(name: str, base: object, members: dict[str, Any]) -> type:
    if not isinstance(base, type):
        raise TypeError(f"the base of {name} must be a class, not {type(base).__name__}")
    module, _, name = name.rpartition(".")
    # Instances of int, tuple and bytes have no room for slots, so theirs goes in a __dict__.
    if not base.__itemsize__:
        slots = {STATE: hasattr(base, STATE), "__weakref__": bool(base.__weakrefoffset__)}
        members["__slots__"] = tuple(slot for slot, inherited in slots.items() if not inherited)
    if not hasattr(base, STATE):
        members.setdefault("__reduce__", refusal(name))
    cls: type = type(base)(name, (base,), members)
    set_module(cls, module or ORIGIN)
    return cls


def initialize_base(base: type, instance: object, args: list[object], kwargs: Any) -> None:
    """The nearest base not defined in JavaScript: the state of the others is made in one piece."""
    while getattr(vars(base).get("__init__"), "makes_state", False):
        base = base.__base__  # type: ignore[assignment]
    if base.__init__ is not object.__init__:  # type: ignore[misc]
        base.__init__(instance, *args, **kwargs)  # type: ignore[misc]


def blank(cls: type) -> object:
    return cls.__new__(cls)  # type: ignore[call-overload]


def make_module(name: str, doc: str | None) -> object:
    if not all(part.isidentifier() for part in name.split(".")):
        raise ValueError(f"{name!r} is not a name that Python can import")
    module = Module(name, doc)
    module.__spec__ = ModuleSpec(name, None, origin=ORIGIN)
    module.__package__ = name.rpartition(".")[0]
    return module


def add(module: Any, name: str, value: object) -> None:
    if name in vars(module) and not name.startswith("__"):
        raise ValueError(f"{module.__name__}.{name} is defined twice")
    setattr(module, name, value)


def add_function(module: Any, name: str, function: Function) -> None:
    function.__module__ = module.__name__
    add(module, name, function)


def add_type(module: Any, cls: object) -> None:
    if not isinstance(cls, type):
        raise TypeError(f"the types of {module.__name__} must be classes, not {type(cls).__name__}")
    if cls.__module__ == ORIGIN:
        set_module(cls, module.__name__)
    add(module, cls.__name__, cls)


def add_exception(module: Any, name: str, base: object, doc: str | None) -> None:
    found = vars(module).get(base, getattr(builtins, base, None)) if isinstance(base, str) else base
    if not (isinstance(found, type) and issubclass(found, BaseException)):
        raise TypeError(f"the base of {name}, {base!r}, is not an exception class")
    add(module, name, type(name, (found,), {"__module__": module.__name__, "__doc__": doc}))


def add_submodule(module: Any, name: str, child: object) -> None:
    module.__path__ = module.__spec__.submodule_search_locations = []
    module.__package__ = module.__name__
    add(module, name, child)


def install(*modules: Any) -> None:
    """The first is the root, and the rest are below it. Nothing is installed unless all can be."""
    root = modules[0].__name__
    earlier = sys.modules.get(root)
    if earlier and getattr(getattr(earlier, "__spec__", None), "origin", None) != ORIGIN:
        raise ValueError(f"Python has already imported a module named {root!r}")
    parent, _, last = root.rpartition(".")
    if parent:
        __import__(parent)
        setattr(sys.modules[parent], last, modules[0])
    for name in [name for name in sys.modules if earlier and name.startswith(f"{root}.")]:
        del sys.modules[name]
    sys.modules.update((module.__name__, module) for module in modules)
