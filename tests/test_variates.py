import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from course_lib import variates

U = st.floats(1e-6, 1 - 1e-6)


@given(U, st.floats(-30, 30), st.floats(0.01, 5))
def test_truncated_quantile_inverts_its_cdf(u, low, width):
    x = variates.truncated_quantile(u, stats.norm(), low, low + width)
    assert stats.truncnorm(low, low + width).cdf(x) == pytest.approx(u, abs=1e-8)


@pytest.mark.parametrize(
    ("law", "low", "high", "median"),
    [
        (stats.binom(10_000, 4e-5), 15, np.inf, 16),
        (stats.geom(0.6), 60, np.inf, 61),
        (stats.geom(0.1), 1e9, np.inf, 1e9 + 7),
        (stats.dlaplace(0.1), -np.inf, -1e5, -1e5 - 6),
        (stats.poisson(3, loc=0.1), 2.1, 3.1, 3.1),
        (stats.randint(0, 4), -np.inf, np.inf, 1),
        ([1, 2, 3, 4], 1, np.inf, 3),
    ],
)
def test_truncated_discrete_laws(law, low, high, median):
    assert variates.truncated_quantile(0.5, law, low, high) == median


@pytest.mark.parametrize(
    ("law", "low", "high", "median"),
    [
        (
            stats.betaprime(2, 3),
            1e6,
            np.inf,
            stats.beta(3, 2).ppf(stats.beta(3, 2).cdf(1 / 1_000_001) / 2) ** -1 - 1,
        ),
        (stats.pareto(2), 1e100, np.inf, 2**0.5 * 1e100),
        (stats.laplace(), 5000, np.inf, 5000 + np.log(2)),
        (stats.gamma(3), 0, 1e-20, 1e-20 / 2 ** (1 / 3)),
        (stats.truncate(stats.Normal(), 0), 0, np.inf, special.ndtri(0.75)),
    ],
)
def test_truncated_far_out(law, low, high, median):
    assert variates.truncated_quantile(0.5, law, low, high) / median == pytest.approx(1, rel=1e-8)


def test_truncated_next_to_the_end():
    median = variates.truncated_quantile(0.5, stats.beta(1, 3), 1 - 1e-8)
    assert (1 - median) / 1e-8 == pytest.approx(2 ** (-1 / 3), rel=1e-6)


@pytest.mark.parametrize("low", [38, 1000, 1e5, 1e9])
def test_a_normal_however_far(low):
    median = -special.ndtri_exp(special.log_ndtr(-low) - np.log(2))
    assert variates.truncated_quantile(0.5, stats.norm(), low) == pytest.approx(median, rel=1e-11)
    assert -variates.truncated_quantile(0.5, stats.norm(), high=-low) == pytest.approx(
        median, rel=1e-11
    )


@given(U, st.lists(st.integers(0, 9), min_size=1, max_size=8).filter(any))
def test_table_quantile_is_the_generalised_inverse(u, counts):
    p = np.array(counts) / sum(counts)
    x = variates.table_quantile(u, np.arange(len(p)), p)
    assert p[x] > 0 and p[:x].sum() - 1e-12 < u <= p[: x + 1].sum() + 1e-12


@given(U)
def test_envelope_quantile_inverts_its_cdf(u):
    envelope = variates.StepEnvelope([0, 1, 3], [2, 0.5, 1], tail_rate=2)
    x = envelope.ppf(u)
    assert integrate.quad(envelope.pdf, 0, x, points=[1, 3])[0] == pytest.approx(u, abs=1e-7)


def test_the_ends_give_finite_normals():
    assert np.isfinite(variates.normal_quantile([0, 1])).all()


def test_composition_follows_the_mixture():
    a, b = stats.norm(-2), stats.expon(scale=3)
    x = variates.composition([0.3, 0.7], [a, b], 20_000, rng=1)
    assert stats.kstest(x, lambda y: 0.3 * a.cdf(y) + 0.7 * b.cdf(y)).pvalue > 1e-3


def test_rejection_follows_the_density():
    x = variates.rejection(lambda y: y**2 * (1 - y), stats.uniform(), 4 / 27, 20_000, rng=1)
    assert stats.kstest(x, stats.beta(3, 2).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: variates.normal_quantile(1.5), "u must lie in"),
        (lambda: variates.table_quantile(0.5, [0, 1], [0.5, 0.6]), "probabilities must"),
        (lambda: variates.truncated_quantile(0.5, stats.uniform(), 50), "low and high"),
        (lambda: variates.truncated_quantile(0.5, stats.poisson(3), 2.2, 2.8), "low and high"),
        (lambda: variates.truncated_quantile(0.5, stats.rice(1), 100), "no longer be computed"),
        (lambda: variates.rejection(np.sqrt, [1, 2], 9, 99, rng=1), "no atoms"),
        (lambda: variates.truncated_quantile(0.5, stats.norm), "frozen"),
        (lambda: variates.rejection(np.sqrt, stats.uniform(), 0.5, 99, rng=1), "too small"),
        (lambda: variates.rejection(np.sqrt, stats.uniform(), 1e9, 99, rng=1), "were accepted"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
