"""Chapter 12's project warns on the files that would mislead it."""

import ast

import nbformat
import numpy as np
import pytest

from course_lib import labs, ruin, samples
from tests import ROOT
from tests.test_chapters import code

RNG = np.random.default_rng(0)
FILES = {
    "a mixture": (ruin.read_claims(samples.path("motor.csv")), "of the ten largest"),
    "few claims": (RNG.pareto(2.5, 150), "so few claims"),
    "a policy limit": (RNG.pareto(2, 1000).clip(max=1), "not fitted"),
    "recorded above a threshold": (1 + RNG.pareto(3, 1000), "Do not use it"),
    "no mean": (RNG.pareto(0.6, 1000), "infinite mean"),
}


@pytest.fixture(scope="module")
def report():
    names = {"rng": np.random.default_rng(1), "TARGET": 0.01, "LOADING": 0.5}
    cells = code(nbformat.read(ROOT / "notebooks" / "12_heavy_tails.ipynb", as_version=4))
    for node in ast.parse("\n".join(cells)).body:
        if isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef):
            exec(ast.unparse(node), names)
    return names["report"]


@pytest.mark.parametrize("name", FILES)
def test_a_misleading_fit_is_named_and_dropped(report, name, capsys):
    claims, warning = FILES[name]
    reserves = report(claims)
    assert warning in capsys.readouterr().out
    assert "empirical" in reserves and len(reserves) < 3


def test_exponential_claims_get_their_known_reserve_three_ways(report, capsys):
    claims = -np.log((np.arange(2000) + 0.5) / 2000)
    reserves = report(claims)
    assert "WARNING" not in capsys.readouterr().out
    assert list(reserves.values()) == pytest.approx([3 * np.log(200 / 3)] * 3, rel=0.03)


@pytest.mark.parametrize("name", ["a mixture", "recorded above a threshold", "no mean"])
def test_the_lab_doubts_the_same_fits(name):
    assert "do not use" in labs.reserve_calculator(FILES[name][0]).set(loading=100).numbers


def test_the_lab_sees_a_low_threshold_that_leaves_the_mean_and_the_tail_right():
    claims = (1 - (np.arange(2000) + 0.5) / 2000) ** (-1 / 4) - 1
    assert "do not use" not in labs.reserve_calculator(claims).numbers
    assert "do not use" in labs.reserve_calculator(claims[claims > 0.025]).numbers


def test_claims_of_nothing_do_not_change_the_labs_reserves():
    claims = ruin.read_claims(samples.path("claims.csv"))
    padded = np.append(claims, np.zeros(1000))
    assert labs.reserve_calculator(padded).numbers == labs.reserve_calculator(claims).numbers
