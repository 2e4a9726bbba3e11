"""Find the line of a slip, by trying small changes to the student's code until the checks pass.

The student is told the line, and not the change. A trial runs in the student's own kernel, so none
enlarges `n` or puts a new variable into an exponent.
"""

import ast
import copy
import inspect
import textwrap
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any

from course_lib.check import running

SECONDS = 7.0
_FOUND = "One small change to a line makes it pass, so the slip is in that line or in what it uses."
_OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.MatMult: [ast.Mult],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Div],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.LtE: [ast.GtE, ast.Lt],
    ast.GtE: [ast.LtE, ast.Gt],
}
_CONFUSED = (
    "min max,minimum maximum,max maximum,min minimum,argmin argmax,sum mean prod cumsum,any all,"
    "floor ceil round rint,std var,cdf sf pdf ppf isf,log exp log10 log1p,ndtr ndtri,"
    "random standard_normal,x fun"
)
# Each is tried in the place of a part X of a formula.
_FORMS = ["-X", "1 - X", "1 / X", "X * X", "X ** 0.5", "X + 1", "X - 1", "2 * X", "X / 2"]


def _with(node: Any, **fields: Any) -> ast.AST:
    return type(node)(**vars(node) | fields)


def _form(template: str, node: ast.AST) -> ast.expr:
    return ast.parse(template.replace("X", f"({ast.unparse(node)})"), mode="eval").body


def _swaps(node: ast.AST, _names: list[str]) -> Iterator[tuple[ast.AST, str]]:
    """One word or sign for another."""
    if isinstance(node, ast.BinOp | ast.AugAssign):
        yield from (
            (_with(node, op=op()), "an operator") for op in _OPERATORS.get(type(node.op), [])
        )
    if isinstance(node, ast.BinOp):
        if isinstance(node.op, ast.BitXor) and getattr(node.right, "value", 100) < 100:
            yield _with(node, op=ast.Pow()), "the sign for a power, which is **"
        if isinstance(node.op, ast.Mult) and getattr(node.right, "value", 0) == 2:
            yield _with(node, op=ast.Pow()), "the sign for a power, which is **"
        if isinstance(call := node.right, ast.Call) and len(call.args) == 1:
            yield _with(call, args=[_with(node, right=call.args[0])]), "the brackets"
        if isinstance(node.op, ast.Sub | ast.Div):
            yield _with(node, left=node.right, right=node.left), "the order of two terms"
        yield from ((side, "") for side in (node.left, node.right))
        if isinstance(inner := node.left, ast.BinOp) and (
            not isinstance(inner.op, ast.Pow) or isinstance(node.op, ast.Div)
        ):
            yield _with(inner, right=_with(node, left=inner.right)), "the brackets"
        if isinstance(inner := node.right, ast.BinOp) and not isinstance(node.op, ast.Pow):
            yield _with(inner, left=_with(node, right=inner.left)), "the brackets"
    if isinstance(node, ast.Compare):
        for k, old in enumerate(node.ops):
            for op in _OPERATORS.get(type(old), []):
                yield _with(node, ops=[*node.ops[:k], op(), *node.ops[k + 1 :]]), "a comparison"
    if isinstance(node, ast.UnaryOp):
        yield node.operand, "a sign, or a negation"
    if isinstance(node, ast.Assign):
        for kind in (ast.Add, ast.Mult):
            yield ast.AugAssign(node.targets[0], kind(), node.value), "what it overwrites"  # type: ignore[arg-type]
    if isinstance(node, ast.Attribute | ast.Name):
        field = "attr" if isinstance(node, ast.Attribute) else "id"
        for family in map(str.split, _CONFUSED.split(",")):
            for word in family * (getattr(node, field) in family):
                yield _with(node, **{field: word}), "which function is called"
    if isinstance(node, ast.Call):
        if len(node.args) > 1 and isinstance(node.func, ast.Attribute):
            *first, a, b = node.args
            yield _with(node, args=[*first, b, a]), "the order of the arguments"
        if len(node.args) == 1:
            yield node.args[0], "a function that does not belong"
        for name, value in [("axis", 0), ("axis", 1), ("ddof", 1)]:
            others = [word for word in node.keywords if word.arg != name]
            keyword = ast.keyword(name, ast.Constant(value))
            yield _with(node, keywords=[*others, keyword]), f"the argument `{name}`"


def _is_value(node: ast.AST, names: list[str]) -> bool:
    if isinstance(node, ast.Name):
        return node.id in names and isinstance(node.ctx, ast.Load)
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float)


def _rewrites(node: ast.AST, names: list[str]) -> Iterator[tuple[ast.AST, str]]:
    """Something is missing around a variable or a number."""
    if _is_value(node, names) or isinstance(node, ast.BinOp):
        sizes = isinstance(node, ast.Name) and node.id == "n"
        yield from ((_form(form, node), "") for form in _FORMS if not sizes)
    if isinstance(node, ast.Name | ast.Subscript | ast.Compare):
        yield _form("X == False", node), ""


def _variables(node: ast.AST, names: list[str]) -> Iterator[tuple[ast.AST, str]]:
    """The wrong variable is used."""
    for name in (name for name in names if name != "n" and _is_value(node, names)):
        yield _form(name, node), ""


def _factors(node: ast.AST, names: list[str]) -> Iterator[tuple[ast.AST, str]]:
    """A variable is left out."""
    if isinstance(node, ast.BinOp | ast.Call) or _is_value(node, list({*names} - {"n"})):
        for name in (name for name in names if name != "n"):
            yield from ((_form(f"X {op} {name}", node), "") for op in "*/")


def _changes(tree: Any, kind: Callable[..., Any]) -> Iterator[tuple[int, str]]:
    """Alter the tree in place, one node at a time; give the line and what was altered."""
    names = [a.arg for a in tree.args.args if a.arg != "rng"]
    names += [
        n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)
    ]
    places = []
    for parent in ast.walk(tree):
        for field, value in ast.iter_fields(parent):
            is_exponent = field == "right" and isinstance(getattr(parent, "op", 0), ast.Pow)
            if (
                is_exponent
                and kind in (_variables, _factors)
                or field == "value"
                and isinstance(parent, ast.Attribute)
            ):
                continue
            holder: Any = value if isinstance(value, list) else vars(parent)
            keys = range(len(value)) if isinstance(value, list) else [field]
            places += [(holder, k) for k in keys if isinstance(holder[k], ast.expr | ast.stmt)]
    for holder, key in places:
        old = holder[key]
        for holder[key], what in list(kind(copy.deepcopy(old), list(dict.fromkeys(names)))):
            yield old.lineno, what
        holder[key] = old


def _used(code: CodeType, notebook: dict[str, Any], found: dict[str, FunctionType]) -> None:
    """Collect the student's functions that this code calls, however indirectly."""
    for name in code.co_names:
        if getattr(notebook.get(name), "__globals__", None) is notebook and name not in found:
            found[name] = notebook[name]
            _used(found[name].__code__, notebook, found)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            _used(inner, notebook, found)


def faulty_line(checks: Callable[[], None], run: Callable[[dict[str, Any]], None]) -> str:
    """A sentence that points to the line, or "". `run` runs the checks among the given names."""
    functions: dict[str, FunctionType] = {}
    _used(checks.__code__, checks.__globals__, functions)
    end = time.process_time() + SECONDS
    with suppress(OSError, SyntaxError), running.trial():
        sources = [textwrap.dedent(inspect.getsource(f)) for f in functions.values()]
        for kind in (_swaps, _variables, _rewrites, _factors):
            for source in sources:
                tree = ast.parse(source).body[0]
                for line, what in _changes(tree, kind) if isinstance(tree, ast.FunctionDef) else ():
                    names = dict(checks.__globals__)
                    with suppress(Exception, running.TooSlow), running.cpu_limit(0.8):
                        exec(
                            "\n".join([*sources, ast.unparse(ast.fix_missing_locations(tree))]),
                            names,
                        )
                        run(names)
                        text = source.splitlines()[line - 1].strip()
                        look = f"Look at {what}" if what else "Read it closely"
                        return f"\n{_FOUND} {look}:\n    {text}"
                    if time.process_time() > end:
                        return ""
    return ""
