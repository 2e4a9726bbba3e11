import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from course_lib import variates

U = st.floats(1e-6, 1 - 1e-6)


@given(U, st.floats(-30, 30), st.floats(0.01, 5))
def test_truncated_quantile_inverts_its_cdf(u, low, width):
    x = variates.truncated_quantile(u, stats.norm(), low, low + width)
    assert stats.truncnorm(low, low + width).cdf(x) == pytest.approx(u, abs=1e-8)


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
        (lambda: variates.truncated_quantile(0.5, stats.norm), "frozen"),
        (lambda: variates.rejection(np.sqrt, stats.uniform(), 0.5, 99, rng=1), "too small"),
        (lambda: variates.rejection(np.sqrt, stats.uniform(), 1e9, 99, rng=1), "were accepted"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
