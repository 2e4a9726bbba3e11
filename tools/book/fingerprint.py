"""Name a lab's frames after all that they depend on, so that a build can tell what changed."""

import ast
import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import course_lib
from course_lib import labs
from tools.book.calls import Call
from tools.book.thinning import named_numbers

LIBRARY = Path(course_lib.__file__).parent
TOOLS = [Path(__file__).with_name(name) for name in ("calls.py", "frames.py", "thinning.py")]
VERSIONS = [version(package) for package in ("matplotlib", "numpy", "pillow", "scipy")]


def _file(module: str) -> Path | None:
    top, *rest = module.split(".")
    if top != "course_lib":
        return None
    path = LIBRARY.joinpath(*rest)
    return next(filter(Path.is_file, [path / "__init__.py", path.with_suffix(".py")]), None)


def _imports(tree: ast.Module) -> set[str]:
    """Whatever this code imports that might be a module. The library has no relative imports."""
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return found - {labs.__name__}  # which only gathers all the labs


@cache
def _read(source: bytes, lab: str = "") -> tuple[str, set[str]]:
    """The code without its comments, and its imports. Labs other than this one are left out."""
    tree = ast.parse(source)
    if lab:
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        others = set(labs.__all__) - {lab} - used
        tree.body = [node for node in tree.body if getattr(node, "name", "") not in others]
    return ast.dump(tree), _imports(tree)


def fingerprint(call: Call, draft: bool) -> str:
    home = getattr(labs, call.name).__module__
    code: dict[str, str] = {}
    waiting = {home, *_imports(ast.parse(call.code))}
    while waiting:
        module = waiting.pop()
        if path := _file(module):
            code[module], imported = _read(path.read_bytes(), call.name if module == home else "")
            waiting |= imported - set(code)
    data = [] if call.stands_alone else sorted(call.notebook.parent.glob("data/*.*"))
    parts = [call.code, named_numbers(call.text), draft, sorted(code.values())]
    parts += [[path.read_bytes() for path in TOOLS + data], VERSIONS]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]
