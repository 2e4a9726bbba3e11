import math

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.stats import sampling

from benchmarks.coverage import covers
from course_lib import ReliabilityWarning, qmc
from course_lib.models import AsianCall, brownian
from course_lib.qmc.lattice import randomised


def p2(n, z):
    u = np.outer(np.arange(n), z) % n / n
    return np.prod(
        1 + 0.1 / np.arange(1, len(z) + 1) * 2 * np.pi**2 * (u**2 - u + 1 / 6), axis=1
    ).mean()


@pytest.mark.parametrize("n", [31, 64, 101, 256])
def test_each_component_is_the_best_by_brute_force(n):
    z = qmc.generating_vector(n, 5).tolist()
    for j in range(1, 5):
        fresh = [c for c in range(1, n // 2 + 1) if math.gcd(c, n) == 1 and c not in z[:j]]
        assert p2(n, z[: j + 1]) == pytest.approx(min(p2(n, [*z[:j], c]) for c in fresh), rel=1e-12)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 8, 4093, 2**14])
def test_every_projection_is_regular(n):
    points = qmc.Lattice(6, n, rng=1).random(n)
    assert np.diff(np.sort(points, axis=0), axis=0) == pytest.approx(1 / n)


def test_lattice_is_a_scipy_engine():
    engine = qmc.Lattice(2, 101, vector=[1, 12], rng=1)
    assert isinstance(engine, stats.qmc.QMCEngine)
    whole = engine.random(101)
    assert (whole - whole[0]) % 1 == pytest.approx(np.outer(range(101), [1, 12]) % 101 / 101)
    with pytest.raises(ValueError, match="only so many left"):
        engine.random(1)
    assert np.array_equal(engine.reset().fast_forward(40).random(61), whole[40:])


@pytest.mark.parametrize("baker", [False, True])
def test_no_point_gives_an_infinite_normal(baker):
    points = qmc.Lattice(3, 8, scramble=False, baker=baker).random(8)
    assert np.isfinite(stats.norm.ppf([points, randomised(points, np.full(3, 0.5), baker)])).all()


@pytest.mark.parametrize(
    ("points", "n"), [("lattice", 2**16), ("lattice", 65521), ("sobol", 2**16)]
)
def test_integrate_in_several_blocks(points, n):
    estimate = qmc.integrate(lambda u: np.prod(1 + u, axis=1), 5, n, points=points, rng=1)
    assert estimate.agrees_with(1.5**5) and estimate.relative_error < 1e-6
    assert (estimate.n, estimate.evaluations) == (16, 16 * n)


@pytest.mark.parametrize("construction", [brownian.bridge, brownian.principal_components])
@pytest.mark.parametrize("d", [1, 7, 12])
def test_constructions_have_brownian_covariance(construction, d):
    times = np.arange(1, d + 1)
    assert construction(d).T @ construction(d) == pytest.approx(np.minimum.outer(times, times))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qmc.integrate(np.sum, 2, 1000, rng=1), "prime or a power of two, such as 512"),
        (lambda: qmc.integrate(np.sum, 2, 1021, points="sobol", rng=1), "power of two"),
        (lambda: qmc.integrate(np.sum, 2, 64, points="halton", rng=1), "points must"),
        (lambda: qmc.integrate(np.sum, 2, 64, replications=1, rng=1), "replications must"),
        (lambda: qmc.integrate(np.sum, 2, 64, vector=[1], rng=1), "vector must"),
        (lambda: AsianCall(construction="fourier"), "construction must"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_equal_replications_warn():
    with pytest.warns(ReliabilityWarning, match="equal, which proves nothing"):
        estimate = qmc.integrate(lambda u: u[:, 0] < 0.001, 1, 1024, rng=1)
    assert estimate.value == 1 / 1024


@pytest.mark.parametrize("name", ["lattice, 16 skewed shifts", "Sobol', 16 skewed scrambles"])
def test_a_skewed_interval_covers_or_warns(name):
    assert sum(any(covers(name, seed)) for seed in range(100)) >= 93


def test_a_trough_warns_like_a_peak():
    with pytest.warns(ReliabilityWarning, match="skewed"):
        qmc.integrate(lambda u: 5 - (1 + u.sum(axis=1)) ** -7, 6, 512, rng=1)


def test_lattice_in_qmc_quad():
    engine = qmc.Lattice(2, 509, baker=True, rng=1)
    result = integrate.qmc_quad(
        lambda x: np.exp(x.sum(axis=0)), [0, 0], [1, 2], n_points=509, qrng=engine
    )
    assert abs(result.integral - np.expm1(1) * np.expm1(2)) < 6 * result.standard_error < 1e-3


def test_lattice_in_scipys_samplers():
    normals = stats.qmc.MultivariateNormalQMC([1, 2], engine=qmc.Lattice(2, rng=1)).random(1024)
    assert normals.mean(axis=0) == pytest.approx([1, 2], abs=0.01)
    counts = stats.qmc.MultinomialQMC([0.25, 0.75], 64, engine=qmc.Lattice(1, 64, rng=1)).random()
    assert counts.tolist() == [[16, 48]]
    faces = qmc.Lattice(1, 64, rng=1).integers(4, n=64)
    assert np.bincount(faces.ravel()).tolist() == [16] * 4
    inverse = sampling.NumericalInverseHermite(stats.norm())
    assert abs(inverse.qrvs(1024, qmc_engine=qmc.Lattice(1, rng=1)).mean()) < 0.01


def test_part_of_a_lattice_warns():
    with pytest.warns(ReliabilityWarning, match="first 256 of a lattice's 1,024"):
        stats.qmc.MultivariateNormalQMC([0, 0], engine=qmc.Lattice(2, rng=1)).random(256)


@pytest.mark.parametrize("points", ["lattice", "sobol"])
def test_a_random_state_and_a_column_of_values(points):
    estimate = qmc.integrate(np.exp, 1, 64, points=points, rng=np.random.RandomState(1))
    assert estimate.agrees_with(np.e - 1)
    first, second = (qmc.Lattice(2, 8, rng=np.random.RandomState(1)).random(8) for _ in range(2))
    assert np.array_equal(first, second)
