"""Checks of a student's answer that test its claims rather than its digits.

Two right answers use their random numbers differently, so no check compares a random result
with a stored one. The seeds are fixed: the same code always gets the same verdict. Each
statistical claim is designed to reject a right answer with probability about one in a million.

Examples
--------
>>> def squares(n, rng):
...     return rng.random(n) ** 2
>>> answer(squares, n=10_000).has_mean(1 / 3, variance=4 / 45)  # doctest: +ELLIPSIS
✓ squares(n=10000): the mean 0.33... agrees with 0.333333; variance 0.0...
"""

import builtins
import re
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np
from scipy import integrate, optimize, special, stats

from course_lib.check import advice, locating, pictures, running
from course_lib.check.call import numbers
from course_lib.check.claims import FORMULA, Answer, answer
from course_lib.check.running import CheckFailed, failure

__all__ = ["Answer", "CheckFailed", "answer", "cell", "failure", "numbers"]


def cell(checks: Callable[[], None]) -> Any:
    """Decorate the function that holds a cell's checks, to run it at once and apart.

    Its names stay its own, and it sees the real `check`, `np`, `stats`, `special`, `optimize`,
    `integrate` and built-ins, whatever the student has called by those names. Its claims share
    one allowance of time. In a notebook, a wrong answer is searched for the line of its slip.
    """

    def run(names: dict[str, Any]) -> None:
        seen = {k: v for k, v in names.items() if k.startswith("_") or not hasattr(builtins, k)}
        seen.update(check=sys.modules[__name__], np=np, stats=stats, special=special)
        seen.update(optimize=optimize, integrate=integrate, __check__=True)
        token = running.is_in_cell.set(True)
        try:
            FunctionType(checks.__code__, seen, closure=checks.__closure__)()
        finally:
            running.is_in_cell.reset(token)

    try:
        with running.allowance():
            run(checks.__globals__)
    except NameError as error:
        cause = "Run the set-up cell and the cells above this one, and keep the function's name."
        raise failure(f"✗ `{error.name}` is not defined.", cause) from None
    except CheckFailed as failed:
        has_run = not re.search("not attempted|too slow|raised|stopped early", str(failed))
        has_run = has_run and failed.cause != FORMULA  # no change makes that a simulation
        if has_run and pictures.is_wanted() and not running.is_grading():
            line = locating.faulty_line(checks, run)
            is_outdone = line and isinstance(failed.cause, advice.Guess)
            failed.args = ((failed.symptom if is_outdone else str(failed)) + line,)
        raise
    return checks.__globals__.get(checks.__name__)  # so that not even its own name is taken
