import numpy as np
import pytest
from scipy import integrate, optimize, stats

from course_lib import twisting
from course_lib.models import Queue


@pytest.mark.parametrize(
    ("law", "theta", "expected"),
    [
        (stats.norm(-1, 2), 0.5, stats.norm(1, 2)),
        (stats.gamma(2.5, 1, 4), 0.125, stats.gamma(2.5, 1, 8)),
        (stats.expon(scale=3), -1, stats.expon(scale=0.75)),
        (stats.weibull_min(1, scale=3), 0.33, stats.expon(scale=300)),  # far beyond the quantiles
        (stats.uniform(0, 5), -2, stats.truncexpon(10, scale=0.5)),
        (stats.halfnorm(), 9, stats.truncnorm(-9, np.inf, 9)),
        (stats.poisson(3), np.log(5), stats.poisson(15)),
        ([0, 0, 0, 1], np.log(6), stats.bernoulli(2 / 3)),
    ],
)
def test_twisted_laws(law, theta, expected):
    twisted, q = twisting.twist(law, theta), np.array([0.99, 0.5, 1e-3, 1e-9])
    assert (twisted.mean(), twisted.var()) == pytest.approx(expected.stats(), rel=1e-6)
    assert twisted.isf(q) == pytest.approx(expected.isf(q), rel=1e-4)


@pytest.mark.parametrize(
    ("law", "theta"), [(stats.weibull_min(0.6), -2), (stats.triang(0.3, 1, 2), 4)]
)
def test_log_mgf_against_quadrature(law, theta):
    exact = integrate.quad(lambda u: np.exp(theta * law.ppf(u)), 0, 1, points=[0.3])[0]
    assert twisting.log_mgf(law, theta) == pytest.approx(np.log(exact), rel=1e-7)


def test_root_does_not_depend_on_the_unit():
    for unit in (1e-6, 1, 1e9):
        claims = stats.weibull_min(2, scale=np.sqrt(2) * unit)
        root = twisting.lundberg_root(claims, minus=stats.expon(scale=1.5 * unit))
        assert root * unit == pytest.approx(0.2142721, rel=1e-6)


def test_root_where_scipys_density_underflows():
    exact = optimize.brentq(lambda t: -3 * t - np.log(1 - t * t), 0.5, 0.999)
    assert twisting.lundberg_root(stats.laplace(-3)) == pytest.approx(exact)


def test_a_table_of_values_and_a_constant():
    step = stats.rv_discrete(values=([0, 2], [0.8, 0.2]))
    assert twisting.lundberg_root(step, minus=1) == pytest.approx(np.log(4))


def test_walk_on_the_integers():
    estimate = twisting.level_crossing([-1, -1, -1, 1], 39.5, 100, rng=1)
    assert estimate.value * 3.0**40 == pytest.approx(1)


@pytest.mark.parametrize(("unit", "level"), [(1, 6), (0.01, 0.06), (0.1, 0.6), (0.7, 4.2)])
def test_reaching_the_level_is_not_passing_it(unit, level):
    estimate = twisting.level_crossing([-unit, -unit, unit], level, 100, rng=1)
    assert estimate.value == pytest.approx(2.0**-7)


def test_one_bad_value_of_scipys_tail_does_no_harm():
    law = stats.norminvgauss(1, 0, loc=-0.2)
    assert twisting.log_mgf(law, 0.1) == pytest.approx(-0.02 + 1 - np.sqrt(0.99), rel=1e-8)
    assert twisting.lundberg_root(law) == pytest.approx(0.4 / 1.04, rel=1e-8)


def test_ties_in_a_queue_do_not_depend_on_the_unit():
    gaps, services = np.array([1, 3]), np.array([1, 1, 1, 4])
    whole = Queue(gaps, services).overflow_probability(4, 40_000, rng=1)
    tenths = Queue(gaps / 10, services / 10).overflow_probability(4, 40_000, rng=1)
    assert tenths.value == pytest.approx(whole.value)


def test_any_rising_twist_is_unbiased():
    claims, premiums = stats.expon(scale=2), stats.expon(scale=3)
    estimate = twisting.level_crossing(claims, 30, 20_000, minus=premiums, theta=0.14, rng=1)
    assert estimate.agrees_with(2 / 3 * np.exp(-5))


def test_waiting_tail_with_observed_gaps():
    gaps = np.array([0.2, 0.5, 1.1])
    busy = optimize.brentq(lambda s: np.exp(-3 * (1 - s) * gaps).mean() - s, 0, 0.99)
    estimate = Queue(gaps, stats.expon(scale=1 / 3)).wait_tail(10, 10_000, rng=1)
    assert estimate.agrees_with(busy * np.exp(-30 * (1 - busy)))


def test_overflow_against_the_birth_and_death_chain():
    queue, ratio = Queue(stats.expon(scale=1 / 2), stats.expon(scale=1 / 5)), 5 / 2
    assert queue.overflow_probability(20, 20_000, rng=1).agrees_with((ratio - 1) / (ratio**20 - 1))
    exact = sum((ratio**k - 1) / (5 - 2) for k in range(2, 21))
    assert queue.time_to_overflow(20, 20_000, rng=1).agrees_with(exact)


def test_overflow_with_constant_services():
    """Three are present before none if the arrivals in some service, alone at first, reach two."""
    none, one = stats.poisson.pmf([0, 1], 0.5)
    estimate = Queue(stats.expon(), 0.5).overflow_probability(3, 50_000, rng=1)
    assert estimate.agrees_with(1 - none / (1 - one))


@pytest.mark.parametrize(
    ("step", "minus", "message"),
    [
        (stats.lomax(30), stats.expon(), "heavy tail"),
        (stats.lognorm(0.1), stats.expon(scale=2), "heavy tail"),
        (stats.weibull_min(0.95), stats.expon(scale=2), "heavy tail"),
        (stats.t(5, -1), None, "heavy tail"),
        (stats.norm(0.1), None, "drift must be negative"),
        ([-0.1, -0.2, 0.3], None, "drift must be negative"),
        (stats.norminvgauss(1, 0, loc=-3), None, "no root up to .* no longer be computed"),
        (stats.uniform(-2, 1), None, "no step is ever positive"),
        (stats.invgauss(1), stats.expon(scale=10), "stays below 1"),
    ],
)
def test_refusals(step, minus, message):
    with pytest.raises(ValueError, match=message):
        twisting.level_crossing(step, 5, 100, minus=minus, rng=1)


def test_bad_twists():
    with pytest.raises(ValueError, match="theta must make the walk rise"):
        twisting.level_crossing(stats.norm(-1), 5, 100, theta=0.5, rng=1)
    with pytest.raises(ValueError, match="theta must leave"):
        twisting.twist(stats.expon(), 1)
