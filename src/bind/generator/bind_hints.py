"""Reads annotations, and evaluates those that are text, on every version of Python."""

from __future__ import annotations

import ast
import builtins
import inspect
import sys
import textwrap
import typing
from typing import Any

if sys.version_info >= (3, 14):
    import annotationlib


def annotations_of(cls: type) -> dict[str, Any]:
    """A class's own annotations. One that names something undefined stays a forward reference."""
    if sys.version_info >= (3, 14):
        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)
    found = vars(cls).get("__annotations__")
    return found if isinstance(found, dict) else {}


def signature_of(function: Any) -> inspect.Signature | None:
    try:
        if sys.version_info >= (3, 14):
            return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)
        return inspect.signature(function)
    except (TypeError, ValueError):
        return None


def syntax_of(thing: Any) -> list[ast.AST]:
    """Every node of a module's or a function's source, if that can be read."""
    try:
        source = inspect.getsource(thing)
        return list(
            ast.walk(ast.parse(source if inspect.ismodule(thing) else textwrap.dedent(source)))
        )
    except (OSError, TypeError, SyntaxError, ValueError):
        return []


class Unions(ast.NodeTransformer):
    """Rewrites `a | b`, which Python 3.9 cannot evaluate, nor any version with text on one side."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.BitOr):
            return node
        members = ast.Tuple([node.left, node.right], ast.Load())
        return ast.Subscript(ast.Name("__union__", ast.Load()), members, ast.Load())


def run(tree: ast.Module | ast.Expression, names: dict[str, Any]) -> Any:
    mode = "exec" if isinstance(tree, ast.Module) else "eval"
    tree = ast.fix_missing_locations(Unions().visit(tree))
    names["__union__"] = typing.Union
    # `compile` inherits this file's `annotations` future, so a statement's annotation is not run.
    return eval(compile(tree, "<annotation>", mode), names)


checker_names: dict[str, dict[str, Any]] = {}


def names_for_checkers(module: dict[str, Any]) -> dict[str, Any]:
    """A copy of a module's globals, with what its `if TYPE_CHECKING:` blocks define."""
    name = module.get("__name__", "")
    if name not in checker_names:
        names = checker_names[name] = dict(module)
        for node in syntax_of(sys.modules.get(name)):
            if isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
                for statement in node.body:
                    try:
                        run(ast.Module([statement], []), names)
                    except Exception:
                        # Such a block may import what only a checker has. The names that are
                        # missing for it are reported where an annotation uses them.
                        continue
    return checker_names[name]


class Context:
    """Where an annotation was written, which decides what its names mean."""

    def __init__(self, holder: Any, owner: type | None = None) -> None:
        home = sys.modules.get(getattr(holder, "__module__", None) or "")
        is_function = inspect.isfunction(holder)
        self.module = holder.__globals__ if is_function else vars(home) if home else {}
        self.owner = owner
        declared = [getattr(each, "__type_params__", ()) for each in (owner, holder)]
        self.parameters = {
            parameter.__name__: parameter
            for each in declared
            if isinstance(each, tuple)
            for parameter in each
        }

    def evaluate(self, annotation: Any) -> Any:
        """What an annotation stands for. Raises if it is text that cannot be evaluated."""
        module = self.module
        if isinstance(annotation, typing.ForwardRef):
            home = sys.modules.get(getattr(annotation, "__forward_module__", None) or "")
            module = vars(home) if home else module
            annotation = annotation.__forward_arg__
        if not isinstance(annotation, str):
            return annotation
        try:
            return self.evaluate_in(module, annotation)
        except (NameError, AttributeError):
            return self.evaluate_in(names_for_checkers(module), annotation)

    def evaluate_in(self, module: dict[str, Any], text: str) -> Any:
        # A class's own names come last, or a method named `list` would hide the type.
        members = vars(self.owner) if self.owner else {}
        names = {**members, **vars(builtins), **module, **self.parameters}
        return run(ast.parse(f"({text}\n)", mode="eval"), names)


def attributes_set_in(initializer: Any) -> dict[str, Any]:
    """The annotations of `self.a: int = 1`, and of `self.b = b` for a parameter `b`."""
    signature = signature_of(initializer)
    parameters = signature.parameters if signature else {}
    instance = next(iter(parameters), None)
    found: dict[str, Any] = {}
    for node in syntax_of(initializer):
        if not isinstance(node, (ast.Assign, ast.AnnAssign)):
            continue
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            if not isinstance(target, ast.Attribute) or ast.unparse(target.value) != instance:
                continue
            if isinstance(node, ast.AnnAssign):
                found[target.attr] = ast.unparse(node.annotation)
                continue
            source = parameters.get(node.value.id) if isinstance(node.value, ast.Name) else None
            is_plain = source and source.kind not in (source.VAR_POSITIONAL, source.VAR_KEYWORD)
            annotation = source.annotation if source and is_plain else inspect.Parameter.empty
            found.setdefault(target.attr, annotation)
    return found
