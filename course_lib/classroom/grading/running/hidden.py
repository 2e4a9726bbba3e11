"""Know when a hidden test is running, and keep it from changing what the student's cells see."""

import ast
from typing import Any

SWITCH = "_mc_course_hidden"  # the name under which `Hidden.switch` is a built-in
_ABSENT = object()


class Switches(ast.NodeTransformer):
    """Put a call of the switch before the statements of a cell, at any depth."""

    def __init__(self, lines: set[int]) -> None:
        self._lines = lines

    def _is_touched(self, node: ast.stmt) -> bool:
        return not self._lines.isdisjoint(range(node.lineno, (node.end_lineno or 0) + 1))

    def _with_switches(self, block: list[ast.stmt]) -> list[ast.stmt]:
        switched = []
        for node in block:
            is_hidden = node.lineno in self._lines
            if self._is_touched(node) and not is_hidden:
                is_hidden = not self._enter(node)  # as a list with some cases hidden is
            call = ast.parse(f"{SWITCH}({is_hidden})").body[0]
            switched += [ast.increment_lineno(call, node.lineno - 1), node]
        return switched

    def _enter(self, node: ast.AST) -> bool:
        """Whether the hidden lines were found among the statements inside this one."""
        is_found = False
        for name in ("body", "orelse", "finalbody"):
            if any(map(self._is_touched, block := getattr(node, name, []))):
                setattr(node, name, self._with_switches(block))
                is_found = True
        return is_found

    def visit_Module(self, node: ast.Module) -> ast.Module:
        self._enter(node)
        self._lines = set()  # a magic may run further code, whose lines are other lines
        return node


class Hidden:
    """At home no hidden test runs. So a name that one rebinds keeps its old value for the
    student's cells, and has the new one only in later hidden tests.
    """

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.is_on, self._namespace = False, namespace
        self._before: dict[str, Any] = {}
        self._rebound: dict[str, tuple[Any, Any]] = {}  # the visible value and the hidden one

    def switch(self, on: bool) -> None:
        if on and not self.is_on:
            self._swap(0, 1)
            self._before = dict(self._namespace)
        elif self.is_on and not on:
            for name, value in self._before.items():
                if (new := self._namespace.get(name, value)) is not value:
                    old = self._rebound.get(name, (value, _ABSENT))
                    self._rebound[name] = (old[0] if old[1] is value else value, new)
            self._before = {}
        self.is_on = on

    def end_cell(self) -> None:
        self.switch(False)
        self._swap(1, 0)

    def _swap(self, present: int, wanted: int) -> None:
        for name, values in self._rebound.items():
            if self._namespace.get(name, _ABSENT) is values[present]:
                self._namespace[name] = values[wanted]
