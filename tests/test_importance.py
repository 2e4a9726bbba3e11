"""Importance sampling: with a given proposal, with a learnt shift, and on a Markov chain."""

import numpy as np
import pytest
from scipy import stats

from course_lib import ReliabilityWarning, adaptive, importance, markov, twisting
from course_lib.models import BasketCall
from tests.laws import GAPPED, OFTEN_ZERO

PLANE = stats.multivariate_normal


@pytest.mark.parametrize(
    ("h", "target", "proposal", "exact"),
    [
        (lambda y: y > 70, stats.norm(4, 2), stats.norm(70, 2), stats.norm.sf(33)),
        (lambda y: y > 30, stats.expon(scale=2), stats.expon(30, 3), np.exp(-15)),
        (lambda s: s >= 40, stats.poisson(5), stats.poisson(40), stats.poisson.sf(39, 5)),
        (lambda y: -y, stats.gamma(3), stats.expon(scale=3), -3),
        (
            lambda y: y.sum(axis=1) > 40,
            [stats.expon()] * 3,
            [stats.expon(scale=13)] * 3,
            stats.gamma.sf(40, 3),
        ),
        (lambda y: y[:, 0] > 6, PLANE([0, 0]), PLANE([6, 0]), stats.norm.sf(6)),
        (
            lambda y: abs(y) > 5,
            stats.norm(),
            stats.Mixture([stats.Normal(mu=-5), stats.Normal(mu=5)]),
            2 * stats.norm.sf(5),
        ),
        (lambda y: y > 4, stats.rayleigh(), twisting.twist(stats.rayleigh(), 4), np.exp(-8)),
        (lambda y: y + (y == 0), OFTEN_ZERO, twisting.twist(OFTEN_ZERO, 0.5), 1),
        (lambda k: np.array([0, 1, 4])[k], [1, 2, 2, 2], [0, 1, 2], 13 / 4),
        (lambda y: y, stats.poisson(3, loc=0.1), stats.geom(0.2, loc=-0.9), 3.1),
        (lambda y: y >= 4, stats.norm(), stats.expon(4, 1 / 4), stats.norm.sf(4)),
        (np.square, stats.norm(), stats.uniform(-10, 20), 1),  # what it leaves out is negligible
    ],
)
def test_any_target_and_proposal(h, target, proposal, exact):
    estimate = importance.estimate(h, target, proposal, 50_000, rng=1)
    assert estimate.agrees_with(exact) and estimate.relative_error < 0.03


@pytest.mark.parametrize("constant", [-5000, 5000])
def test_self_normalised(constant):
    estimate = importance.estimate(
        np.square,
        lambda y: constant - y**2 / 2,
        stats.norm(0, 2),
        100_000,
        self_normalised=True,
        rng=1,
    )
    assert estimate.agrees_with(1)
    assert estimate.effective_sample_size == pytest.approx(100_000 * np.sqrt(7) / 4, rel=0.02)


def test_a_few_weights_warn():
    with pytest.warns(ReliabilityWarning, match="a few weights carry") as caught:
        importance.estimate(lambda y: y > 5, stats.norm(), stats.norm(12), 10_000, rng=1)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("proposal", "message"),
    [(stats.expon(), "never gives"), (stats.poisson(1), "both discrete"), (stats.norm, "frozen")],
)
def test_bad_proposals(proposal, message):
    with pytest.raises(ValueError, match=message):
        importance.estimate(np.abs, stats.norm(), proposal, 100, rng=1)


@pytest.mark.parametrize(
    ("h", "target", "proposal"),
    [
        (lambda y: y > 4, stats.norm(), stats.expon(4.5)),
        (lambda y: y > 9, stats.norm(), stats.expon(9.01, 0.1)),
        (lambda y: y > 20, stats.poisson(3), stats.poisson(1, loc=22)),
        (lambda y: y, stats.uniform(0, 6), GAPPED),
        (np.cos, OFTEN_ZERO, stats.expon()),
        (lambda y: y.min(axis=1) > 4, [stats.norm()] * 2, [stats.expon(4), stats.expon(4.2)]),
    ],
)
def test_supports_that_do_not_match(h, target, proposal):
    with pytest.raises(ValueError, match="never gives"):
        importance.estimate(h, target, proposal, 10_000, rng=1)


def call(z):
    return np.maximum(np.exp(z[:, 0]) - 1, 0)


@pytest.mark.parametrize("scale", [1e-250, -3, 1e250])
def test_shift_does_not_depend_on_the_scale(scale):
    plain = adaptive.gaussian_is(call, 1, 50_000, rng=1)
    scaled = adaptive.gaussian_is(lambda z: scale * call(z), 1, 50_000, rng=1)
    assert plain.agrees_with(0.887142979) and plain.shift == pytest.approx(1.494279, abs=0.03)
    assert scaled.iterates == pytest.approx(plain.iterates)
    assert scaled.std_error / abs(scale) == pytest.approx(plain.std_error)


def test_a_hundred_dimensions():
    direction = np.linspace(0, 1, 100) / np.linalg.norm(np.linspace(0, 1, 100))
    result = adaptive.gaussian_is(lambda z: z @ direction > 1.5, 100, 100_000, rng=1)
    assert result.agrees_with(stats.norm.sf(1.5)) and result.variance < 0.012


def test_newton_is_safeguarded():
    """On two distant points, full steps jump from side to side."""
    iterates = adaptive.newton(np.array([[-20.0], [20.0]]), np.zeros(2), np.array([3.0]))
    assert abs(iterates[-1, 0]) < 1e-6


def test_no_hits_then_stages():
    with pytest.raises(ValueError, match="in stages"):
        adaptive.gaussian_is(lambda z: z[:, 0] > 7, 1, 10_000, rng=1)
    result = adaptive.gaussian_is(lambda z: z[:, 0] > 8, 1, 10_000, start=[6], rng=1)
    assert result.agrees_with(6.220961e-16) and result.shift == pytest.approx(8.061786, abs=0.02)


def test_a_shift_from_a_few_hits_warns():
    with pytest.warns(ReliabilityWarning) as caught:
        adaptive.gaussian_is(lambda z: abs(z[:, 0]) > 3.5, 1, 10_000, rng=1)
    assert "learnt from only" in str(caught[0].message)


def test_basket():
    result = adaptive.gaussian_is(BasketCall().payoff_from_normals, 40, 100_000, rng=1)
    assert result.agrees_with(0.56049) and result.variance == pytest.approx(0.1425, rel=0.03)


def test_chain_against_gamblers_ruin():
    chain, exact = markov.gamblers_ruin(0.4, 12), (1.5**3 - 1) / (1.5**12 - 1)
    steps = (3 - 12 * exact) / 0.2
    assert chain.performance(chain.transitions, 3) == pytest.approx(
        (exact, exact * (1 - exact), steps)
    )
    swapped = markov.gamblers_ruin(0.6, 12).transitions
    variance = exact * (2 / 3) ** 9 - exact**2
    assert chain.performance(swapped, 3).variance == pytest.approx(variance)
    assert chain.estimate(swapped, 3, 10_000, rng=1).agrees_with(exact)
    assert chain.performance(markov.gamblers_ruin(0.9, 12).transitions, 3).variance == np.inf


def test_zero_variance_with_a_cost_at_every_step():
    chain = markov.AbsorbingChain(markov.gamblers_ruin(0.5, 8).transitions, np.ones((9, 9)))
    estimate = chain.estimate(chain.kernel(chain.mean_cost()), 3, 100, rng=1)
    assert estimate.value == pytest.approx(3 * 5) and estimate.std_error < 1e-12


def test_a_chain_that_never_ends_is_refused():
    with pytest.raises(ValueError, match="absorbing"):
        markov.AbsorbingChain([[0, 1], [1, 0]], np.ones((2, 2)))


def test_a_kernel_that_omits_a_step_warns_only_if_the_step_can_pay():
    chain = markov.gamblers_ruin(0.5, 4)
    kernel = chain.transitions.copy()
    kernel[1] = [0, 0, 1, 0, 0]  # nothing is paid after a step to 0
    assert chain.estimate(kernel, 1, 5000, rng=1).agrees_with(1 / 4)
    kernel[2] = [0, 0, 0, 1, 0]
    with pytest.warns(ReliabilityWarning, match="never steps from 2 to 1"):
        chain.estimate(kernel, 1, 5000, rng=1)
