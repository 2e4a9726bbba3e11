"""Every kind of law comes in by the same door, and is right or refused."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy import special, stats

from course_lib import crude, importance, ruin, twisting, variates
from course_lib.models import ActivityNetwork, Queue
from tests.laws import EXPONENTIAL, GAPPED, MIXTURE, OFTEN_ZERO, OFTEN_ZERO_BY_CDF


def by_formulas(**formulas):
    """A user's own law from 0 on, with these of SciPy's hooks."""

    def method(f):
        return lambda self, y: f(y)

    hooks = {f"_{name}": method(f) for name, f in formulas.items()}
    return type("Own", (stats.rv_continuous,), hooks)(a=0)


class OneColumn:
    """What NumPy sees of a data frame."""

    def __array__(self, dtype=None, copy=None):
        return np.array([[1.0], [2.0], [6.0]], dtype)


# name: (the law, its mean, its moment generating function at 1 / 4)
KINDS = {
    "frozen": (stats.weibull_min(1, scale=2), 2, 2),
    "mixture": (MIXTURE, 5 / 21, (12 / 11 + 28 / 27) / 2),
    "truncation": (
        stats.truncate(stats.Normal(), 0),
        (2 / np.pi) ** 0.5,
        2 * np.exp(1 / 32) * special.ndtr(1 / 4),
    ),
    "transform": (stats.Normal() ** 2, 1, 2**0.5),
    "made": (1 + 2 * EXPONENTIAL, 3, 2 * np.exp(1 / 4)),
    "new and discrete": (stats.Binomial(n=4, p=0.5), 2, ((1 + np.exp(1 / 4)) / 2) ** 4),
    "histogram": (
        GAPPED,
        16 / 6,
        4 * np.expm1(1 / 4) * (3 + np.exp(3 / 4) + 2 * np.exp(5 / 4)) / 6,
    ),
    "atom": (OFTEN_ZERO, 0.3, 1.1),
    "atom, by its cdf": (OFTEN_ZERO_BY_CDF, 0.3, 1.1),
    "policy limit": (
        by_formulas(cdf=lambda y: np.where(y < 2, -np.expm1(-y), 1)),
        1 - np.exp(-2),
        (4 - np.exp(-1.5)) / 3,
    ),
    "inner atom": (
        by_formulas(cdf=lambda y: -0.8 * np.expm1(-y) + 0.2 * (y >= 1.7)),
        1.14,
        3.2 / 3 + 0.2 * np.exp(1.7 / 4),
    ),
    "shifted grid": (stats.poisson(3, loc=0.1), 3.1, np.exp(0.025 + 3 * np.expm1(1 / 4))),
    "table": (
        stats.rv_discrete(values=([0.5, 1.7], [0.5, 0.5]))(loc=0.1),
        1.2,
        (np.exp(0.15) + np.exp(0.45)) / 2,
    ),
    "column": (OneColumn(), 3, np.exp([1 / 4, 2 / 4, 6 / 4]).mean()),
    "constant": (2.5, 2.5, np.exp(2.5 / 4)),
    "twist": (twisting.twist(stats.weibull_min(1), 0.5), 2, 2),
    "ladder": (ruin.ladder_heights(stats.gamma(2)), 1.5, (4 / 3 + 16 / 9) / 2),
    "ladder of a constant": (ruin.ladder_heights(4), 2, np.e - 1),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_everywhere(kind):
    law, mean, mgf = KINDS[kind]
    assert np.exp(twisting.log_mgf(law, 1 / 4)) == pytest.approx(mgf, rel=1e-7)
    model = ruin.RiskModel(law, 1, 2 * mean)
    assert model.load == pytest.approx(1 / 2, rel=1e-8)
    assert ruin.by_twisting(model, 0, 5000, rng=1).agrees_with(1 / 2)
    assert Queue(stats.expon(scale=2 * mean), law).wait_tail(0, 5000, rng=1).agrees_with(1 / 2)
    assert importance.estimate(lambda y: y, law, twisting.twist(law, 0.1), 5000, rng=1).agrees_with(
        mean
    )
    for f in (
        ActivityNetwork([(0, 1)], [law]).completion_time,
        lambda u: variates.truncated_quantile(u, law),
        lambda u: variates.composition([1], [law], len(u), rng=1),
    ):
        assert crude.integrate(f, 1, 5000, rng=1).agrees_with(mean)


def test_rejection_from_a_new_random_variable():
    x = variates.rejection(stats.halfnorm.pdf, EXPONENTIAL, 1.32, 5000, rng=1)
    assert stats.kstest(x, stats.halfnorm.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("law", "theta", "exact"),
    [
        (stats.beta(0.01, 0.01), 1, np.log(special.hyp1f1(0.01, 0.02, 1))),
        (stats.halfnorm(), 1000, 1000**2 / 2 + np.log(2)),
        (stats.poisson(3), 9, 3 * np.expm1(9)),
        (stats.geom(0.5), 0.693, -np.log(2 * np.exp(-0.693) - 1)),
        (stats.geom(0.5), np.log(2), np.inf),
        (stats.weibull_min(1, scale=1e-100), 0.5e100, np.log(2)),
        (
            stats.Mixture([EXPONENTIAL, stats.exp(stats.Normal())], weights=[1 - 1e-9, 1e-9]),
            0.01,
            np.inf,
        ),
        (
            stats.Mixture(
                [EXPONENTIAL, stats.Uniform(a=1e4, b=1e4 + 1)], weights=[1 - 1e-13, 1e-13]
            ),
            0.01,
            100 + np.log(1e-11 * np.expm1(0.01)),
        ),
        (by_formulas(pdf=lambda y: y * np.exp(-y)), 0.5, np.log(4)),
    ],
)
def test_hard_moment_generating_functions(law, theta, exact):
    assert twisting.log_mgf(law, theta) == pytest.approx(exact, rel=1e-7)


def test_a_bump_that_only_the_distribution_function_shows():
    bump = stats.uniform(50, 0.01)
    law = by_formulas(
        pdf=lambda y: 0.99 * np.exp(-y) + 0.01 * bump.pdf(y),
        cdf=lambda y: -0.99 * np.expm1(-y) + 0.01 * bump.cdf(y),
    )
    assert ruin.RiskModel(law, 1, 1).load == pytest.approx(0.99 + 0.50005)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (by_formulas(pdf=lambda y: np.exp(-y) / 2), "integrates to 0.5"),
        (by_formulas(pdf=lambda y: np.exp(-y), cdf=lambda y: -np.expm1(-2 * y)), "different laws"),
        (stats.gamma(-1), "one valid value"),
        (stats.Normal(mu=[1, 2]), "one valid value"),
        (stats.Normal, "must be a law"),
        (stats.multivariate_normal([0, 0]), "must be a law"),
        (None, "must be a law"),
        ([], "at least one value"),
        ([[1, 2], [3, 4]], "1-D array"),
    ],
)
def test_unsound_laws_are_refused(law, message):
    with pytest.raises(ValueError, match=f"^law .*{message}"):
        twisting.log_mgf(law, 0.1)


def test_far_tails_keep_their_digits():
    heights, y = ruin.ladder_heights(stats.lomax(2)), np.geomspace(1e-3, 1e100, 300)
    assert heights.sf(y) * (1 + y) == pytest.approx(1, rel=1e-8)
    assert heights.isf(1 / (1 + y)) / y == pytest.approx(1, rel=1e-8)
    twisted, q = twisting.twist(stats.Normal(), 3), np.geomspace(1e-280, 0.5, 300)
    assert twisted.ppf(q) - 3 == pytest.approx(special.ndtri(q), abs=1e-8)
    assert 3 - twisted.isf(q) == pytest.approx(special.ndtri(q), abs=1e-8)
    barely = ruin.ladder_heights(stats.lomax(1.01))
    assert barely.sf(y) * (1 + y) ** 0.01 == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize(
    "law",
    [
        ruin.ladder_heights(stats.lomax(2)),
        ruin.ladder_heights(np.random.default_rng(1).lognormal(size=500)),
        *(twisting.twist(law, 0.2) for law in (GAPPED, OFTEN_ZERO, stats.poisson(3), range(9000))),
        twisting.twist([1, 1, 4], 0),
    ],
)
def test_fast_draws_equal_the_plain_quantiles(law):
    draws = law.rvs((200, 500), random_state=1)
    plain = law.isf(np.random.default_rng(1).random((200, 500)))
    np.testing.assert_allclose(draws, plain, rtol=1e-8, atol=1e-9)
    assert np.array_equal(draws, law.rvs((200, 500), random_state=1))


def test_scipys_laws_come_back_as_they_were_given():
    law = stats.lomax(3)
    model = ruin.RiskModel(law, 1, 2)
    assert (
        model.claims is Queue(law, law).service is ActivityNetwork([(0, 1)], [law]).laws[0] is law
    )
    assert model == ruin.RiskModel(law, 1, 2) and dataclasses.replace(model, rate=2).load == 0.5
    assert pickle.loads(pickle.dumps(model)).load == 0.25
    assert twisting.twist(stats.gamma(2), 0.5).dist.name == "gamma"
    observed = ruin.RiskModel([1, 1, 4], 1, 3).claims
    assert (observed.mean(), observed.var(), observed.sf(1)) == pytest.approx((2, 2, 1 / 3))
