import math

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

from benchmarks.reference import Reference
from course_lib import ReliabilityWarning, ruin
from course_lib.ruin import RiskModel, numerical, store
from tests.laws import GAPPED, MIXTURE, OFTEN_ZERO, OFTEN_ZERO_BY_CDF, ParetoByCdf

WEIBULL, PARETO = stats.weibull_min(2, scale=np.sqrt(2)), stats.lomax(2)
DATA = np.random.default_rng(1).lognormal(size=200)


def erlang_ruin(rate, premium, u, stages=3, scale=0.7):
    """For claims made of exponential stages, the geometric sum is a finite Markov chain."""
    moves = (np.eye(stages, k=1) - np.eye(stages)) / scale
    start = np.full(stages, rate / premium * scale)
    return (start @ linalg.expm((moves - np.outer(moves.sum(axis=1), start)) * u)).sum()


def segerdahl(rate, premium, delta, mean, u):
    a, b = rate / delta, premium / delta / mean
    rest = np.exp(a * np.log(b) - b - special.gammaln(a + 1))
    return special.gammaincc(a, b + u / mean) / (special.gammaincc(a, b) + rest)


@pytest.mark.parametrize(
    ("claims", "interest", "psi", "slope"),
    [
        (
            stats.expon(),
            0,
            [2 / 3, 0.342278, 0.175731, 0.090224],
            [2 / 3, 0.798649, 0.644349, 0.451118],
        ),
        (
            stats.expon(),
            0.05,
            [0.619915, 0.264758, 0.106251, 0.040303],
            [0.568656, 0.542398, 0.33278, 0.168018],
        ),
        (WEIBULL, 0, [0.835543, 0.567748, 0.369755, 0.240879], [0.835543, 1.71282, 1.95582, 1.821]),
        (PARETO, 0, [2 / 3, 0.443494, 0.344983, 0.282933], [2 / 3, 0.78702, 0.7544, 0.69964]),
    ],
)
def test_exact_values_of_the_thesis_examples(claims, interest, psi, slope):
    model = RiskModel(claims, 1, 1.5, interest)
    assert [ruin.exact(model, u) for u in (0, 2, 4, 6)] == pytest.approx(psi, rel=1e-5)
    assert [ruin.exact_derivative(model, u) for u in (0, 2, 4, 6)] == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize("u", [0.01, 5, 150])
def test_exact_against_a_markov_chain(u):
    model = RiskModel(stats.gamma(3, scale=0.7), 2.5, 8)
    assert ruin.exact(model, u) / erlang_ruin(2.5, 8, u) == pytest.approx(1, rel=5e-6)


@pytest.mark.parametrize("u", [0.5, 1, 2, 3.7])
def test_exact_against_erlangs_formula_for_equal_claims(u):
    terms = [
        (0.8 * (k - u)) ** k / math.factorial(k) * np.exp(0.8 * (u - k)) for k in range(int(u) + 1)
    ]
    assert ruin.exact(RiskModel([3, 3], 2, 7.5), 3 * u) == pytest.approx(
        1 - 0.2 * sum(terms), rel=5e-6
    )


@pytest.mark.parametrize("claims", [stats.expon(scale=2), stats.gamma(1, scale=2)])
@pytest.mark.parametrize(("premium", "u"), [(7, 0), (7, 0.4), (7, 60), (5, 9)])
def test_exact_with_interest_against_segerdahl(claims, premium, u):
    value = ruin.exact(RiskModel(claims, 3, premium, 0.2), u)
    assert value / segerdahl(3, premium, 0.2, 2, u) == pytest.approx(1, rel=5e-6)


def test_tiny_interest_does_not_overflow():
    value = ruin.exact(RiskModel(stats.expon(), 1, 1.5, 1e-9), 3)
    assert value == pytest.approx(2 / 3 * np.exp(-1), rel=1e-6)


@pytest.mark.parametrize(
    ("u", "psi"),
    [(6, 0.282933), (30, None), (100, 0.02283871), (1e4, 2.006393e-4), (1e6, 2.000101e-6)],
)
def test_pareto_far_out(u, psi):
    model = RiskModel(PARETO, 1, 1.5)
    estimate = ruin.by_conditioning(model, u, 200_000, rng=1)
    assert (
        estimate.agrees_with(ruin.exact(model, u)) and estimate.relative_error * 200_000**0.5 <= 1
    )
    assert psi is None or ruin.exact(model, u) / psi == pytest.approx(1, rel=5e-6)


@pytest.mark.parametrize(
    ("premium", "psi"), [(3, 2.225492e-15), (5, 3.502604e-27), (10, 3.609703e-36)]
)
def test_twisting_far_out(premium, psi):
    assert ruin.by_twisting(
        RiskModel(stats.expon(scale=2), 1, premium), 200, 5000, rng=1
    ).agrees_with(psi)


def twisted_score(*arguments, rng):
    return ruin.derivative_by_score(*arguments, twisted=True, rng=rng)


def storage_in_batches(*arguments, rng):
    return ruin.derivative_by_storage(*arguments, batches=20, rng=rng)


ANY = [ruin.by_regeneration, ruin.by_batch_means, ruin.derivative_by_storage, storage_in_batches]
LIGHT = [ruin.by_twisting, twisted_score]
PLAIN = [ruin.by_convolution, ruin.by_conditioning, ruin.derivative_by_score]


@pytest.mark.parametrize("method", [*ANY, *LIGHT, *PLAIN, ruin.derivative_by_phantoms])
def test_each_method_against_the_markov_chain(method):
    exact = erlang_ruin(2.5, 8, 5)
    if not method.__name__.startswith("by_"):
        exact = (erlang_ruin(2.5001, 8, 5) - erlang_ruin(2.4999, 8, 5)) / 2e-4
    estimate = method(RiskModel(stats.gamma(3, scale=0.7), 2.5, 8), 5, 300_000, rng=1)
    assert estimate.agrees_with(exact) and estimate.relative_error < 0.02


@pytest.mark.parametrize("premium", [5, 7])
@pytest.mark.parametrize("method", [*ANY, *LIGHT])
def test_each_method_with_interest_against_segerdahl(method, premium):
    exact = segerdahl(3, premium, 0.3, 2, 8)
    if not method.__name__.startswith("by_"):
        exact = (
            segerdahl(3.0001, premium, 0.3, 2, 8) - segerdahl(2.9999, premium, 0.3, 2, 8)
        ) / 2e-4
    n = 20_000 if method in LIGHT else 100_000
    assert method(RiskModel(stats.expon(scale=2), 3, premium, 0.3), 8, n, rng=1).agrees_with(exact)


@pytest.mark.parametrize(
    "claims", [DATA, stats.uniform(1, 2), stats.poisson(2), stats.lognorm(0.7)]
)
def test_simulation_and_solver_agree_for_other_claims(claims):
    for interest in (0, 0.2):
        model = RiskModel(claims, 2, 6, interest)
        methods = [ruin.by_regeneration] + [ruin.by_convolution, ruin.by_conditioning] * (
            not interest
        )
        if claims is DATA or claims.dist.name != "lognorm":
            methods.append(ruin.by_twisting)
        exact = ruin.exact(model, 4)
        assert all(method(model, 4, 20_000, rng=1).agrees_with(exact) for method in methods)


def lattice_ruin(values, chances, rate, premium, u):
    """Erlang's formula for claims in whole tenths: a sum over the totals s <= u of k claims."""
    one = np.bincount(np.rint(10 * np.array(values)).astype(int), chances, int(10 * u) + 1)
    one = one[: int(10 * u) + 1]
    x, total, survival = rate / premium * (np.arange(len(one)) / 10 - u), np.eye(len(one))[0], 0
    for k in range(100):
        survival += total @ (x**k * np.exp(-x)) / math.factorial(k)
        total = np.convolve(total, one)[: len(one)]
    return 1 - (1 - rate * np.dot(values, chances) / premium) * survival


K, THREE = np.arange(60), ([0.5, 1.7, 9.1], [0.6, 0.3, 0.1])


@pytest.mark.parametrize(
    ("claims", "table", "premium", "u"),
    [
        (stats.rv_discrete(values=THREE), THREE, 4.3, 12.556),
        (stats.poisson(3, loc=0.5), (K + 0.5, stats.poisson.pmf(K, 3)), 8.75, 25.55),
        (stats.poisson(3, loc=0.1), (K + 0.1, stats.poisson.pmf(K, 3)), 7.75, 22.63),
        (np.array([[1], [1], [4]]), ([1, 4], [2 / 3, 1 / 3]), 5, 20),
    ],
)
def test_claims_on_any_grid(claims, table, premium, u):
    model, psi = RiskModel(claims, 2, premium), lattice_ruin(*table, 2, premium, u)
    assert ruin.exact(model, u) == pytest.approx(psi, rel=5e-6)
    for method in ruin.by_twisting, ruin.by_regeneration, ruin.by_convolution:
        assert method(model, u, 50_000, rng=1).agrees_with(psi)


@pytest.mark.parametrize(
    ("model", "u", "psi"),
    [
        (RiskModel(MIXTURE, 3, 1), 2, (24 * np.exp(-2) + np.exp(-12)) / 35),
        (RiskModel(OFTEN_ZERO, 1, 0.375), 10, 0.8 * np.exp(-2)),
        (RiskModel(OFTEN_ZERO_BY_CDF, 1, 0.375), 10, 0.8 * np.exp(-2)),
    ],
)
def test_mixtures_and_atoms(model, u, psi):
    assert ruin.exact(model, u) == pytest.approx(psi, rel=5e-6)
    assert ruin.by_twisting(model, u, 20_000, rng=1).agrees_with(psi)


@pytest.mark.parametrize(
    ("claims", "mean"),
    [
        (GAPPED(), 16 / 6),
        (stats.fisk(1.5), np.pi / 1.5 / np.sin(np.pi / 1.5)),
        (stats.zipf(3.5), special.zeta(2.5) / special.zeta(3.5)),
    ],
)
def test_exact_for_awkward_claims(claims, mean):
    psi = Reference(claims).ruin(mean, 8)(mean / 4)
    assert ruin.exact(RiskModel(claims, 1, 4), 8) == pytest.approx(psi, rel=5e-6)


@pytest.mark.parametrize("shape", [0.4, 0.615, 1])
def test_an_infinite_mean_that_scipy_calls_finite(shape):
    model = RiskModel(stats.invweibull(shape), 1, 100)
    assert ruin.exact(model, 0) == 1
    with pytest.raises(ValueError, match="mean is infinite"):
        ruin.by_convolution(model, 0, 100, rng=1)


def test_a_tail_whose_digits_scipy_loses():
    mean = np.pi / 3 / np.sin(np.pi / 3)
    estimate = ruin.by_conditioning(RiskModel(stats.fisk(3), 1, 2 * mean), 1e5, 20_000, rng=1)
    # One big jump, and a correction for the other heights, whose mean is 1 for this law.
    assert estimate.value / (1e-10 / 2 / mean * (1 + 4e-5)) == pytest.approx(1, rel=5e-6)


def test_a_reserve_beyond_the_known_tail_is_refused():
    model = RiskModel(ParetoByCdf(a=0), 1, 1.5)
    assert ruin.exact(model, 4) == pytest.approx(0.344983, rel=5e-6)
    for call in lambda: ruin.exact(model, 1e8), lambda: ruin.by_conditioning(model, 1e8, 99, rng=1):
        with pytest.raises(ValueError, match="no longer be computed"):
            call()


def test_an_array_of_reserves():
    model, u = RiskModel(stats.gamma(3, scale=0.7), 2.5, 8), [[0, 1e-5, 0.3], [150, 5, 41.7]]
    psi = np.vectorize(erlang_ruin)
    assert ruin.exact(model, u) / psi(2.5, 8, u) == pytest.approx(1, rel=5e-6)
    slope = (psi(2.50001, 8, u) - psi(2.49999, 8, u)) / 2e-5
    assert ruin.exact_derivative(model, u) / slope == pytest.approx(1, rel=5e-6)
    assert isinstance(ruin.exact(model, 5), float) and ruin.exact(model, []).shape == (0,)


def test_an_array_of_reserves_between_kinks():
    u = np.linspace(0, 12, 30)
    psi = [lattice_ruin(*THREE, 2, 4.3, x) for x in u]
    model = RiskModel(stats.rv_discrete(values=THREE), 2, 4.3)
    assert ruin.exact(model, u) == pytest.approx(psi, rel=5e-6)


@pytest.mark.parametrize("claims", [stats.expon(scale=2), stats.gamma(1, scale=2)])
def test_an_array_of_reserves_with_interest(claims):
    u = np.array([0, 1e-3, 0.4, 9, 33.3, 60])
    psi = ruin.exact(RiskModel(claims, 3, 7, 0.2), u)
    assert psi / segerdahl(3, 7, 0.2, 2, u) == pytest.approx(1, rel=5e-6)


def test_many_reserves_are_solved_for_at_once(monkeypatch):
    calls, settled = [], numerical._settled
    monkeypatch.setattr(numerical, "_settled", lambda *given: calls.append(1) or settled(*given))
    ruin.exact(RiskModel(WEIBULL, 1, 1.5), np.linspace(0, 20, 201))
    assert len(calls) == 1


def test_ladder_heights():
    y = np.array([0.1, 1, 3, 6])
    assert ruin.ladder_heights(WEIBULL).sf(y) / stats.halfnorm.sf(y) == pytest.approx(1, rel=1e-6)
    tails = [np.maximum(DATA - x, 0).mean() / DATA.mean() for x in y]
    assert ruin.ladder_heights(DATA).sf(y) == pytest.approx(tails)
    shifted = stats.pareto(3, scale=2)
    assert ruin.ladder_heights(shifted).sf(5) == pytest.approx(
        integrate.quad(shifted.sf, 5, np.inf)[0] / 3
    )


@pytest.mark.parametrize("delta", [0, 0.1, 40])
def test_fast_store_equals_the_plain_recursion(delta):
    model, u = RiskModel(stats.expon(), 1, 1.3, delta), 1.5
    pieces = store.path(model, 300, np.random.default_rng(1))
    next(pieces)
    cycles = next(pieces)

    def time_above(without):
        level = total = 0
        for k, (claim, wait) in enumerate(zip(cycles.claims, cycles.waits, strict=True)):
            level += claim * (k != without)
            if delta:
                total += np.clip(np.log((level + 1.3 / delta) / (u + 1.3 / delta)) / delta, 0, wait)
                level = max((level + 1.3 / delta) * np.exp(-delta * wait) - 1.3 / delta, 0)
            else:
                total, level = (
                    total + np.clip((level - u) / 1.3, 0, wait),
                    max(level - 1.3 * wait, 0),
                )
        return total

    real = time_above(None)
    assert store.time_above(model, u, cycles.levels, cycles.waits).sum() == pytest.approx(real)
    effects = [real - time_above(k) for k in range(40)]
    assert store.phantom_effects(model, u, cycles)[:40] == pytest.approx(effects, abs=1e-9)


@pytest.mark.parametrize("method", ANY)
def test_infinite_variance_warns(method):
    with pytest.warns(ReliabilityWarning) as caught:
        method(RiskModel(PARETO, 1, 1.5), 2, 5000, rng=1)
    assert "infinite variance" in str(caught[-1].message)


@pytest.mark.parametrize("index", [1.5, 2])
def test_the_warning_gives_the_tail_index(index):
    with pytest.warns(ReliabilityWarning, match=f"may cover less often.*Here it is {index}\\."):
        ruin.by_regeneration(RiskModel(stats.lomax(index), 1, 4), 2, 1000, rng=1)


def test_other_warnings():
    model = RiskModel(stats.expon(), 1, 1.5)
    with pytest.warns(ReliabilityWarning, match="too short"):
        ruin.by_batch_means(model, 2, 30_000, batches=3000, rng=1)
    with pytest.warns(ReliabilityWarning, match="no hits"):
        ruin.by_convolution(model, 200, 1000, rng=1)


@pytest.mark.parametrize(
    ("method", "model", "message"),
    [
        (ruin.by_convolution, RiskModel(WEIBULL, 1, 2, 0.1), "interest: use by_twisting"),
        (ruin.by_conditioning, RiskModel(PARETO, 1, 2, 0.1), "interest: use .*by_regeneration"),
        (ruin.derivative_by_score, RiskModel(WEIBULL, 1, 2, 0.1), "derivative_by_storage"),
        (ruin.derivative_by_phantoms, RiskModel(WEIBULL, 1, 2, 0.1), "derivative_by_storage"),
        (ruin.by_twisting, RiskModel(PARETO, 1, 2), "heavy tail.*by_conditioning"),
        (ruin.by_twisting, RiskModel(stats.lognorm(1), 1, 2, 0.1), "heavy tail.*by_regeneration"),
        (ruin.derivative_by_phantoms, RiskModel(PARETO, 1, 2), "heavy tail.*derivative_by_score"),
        (ruin.by_regeneration, RiskModel(stats.lomax(1), 1, 2), "premium must be above"),
        *[(m, RiskModel(WEIBULL, 1, 1.2), "premium must be above") for m in ANY + LIGHT + PLAIN],
        *[(m, RiskModel(stats.expon(), 1, 1 + 1e-8), "too many") for m in ANY + LIGHT + PLAIN],
    ],
)
def test_refusals(method, model, message):
    with pytest.raises(ValueError, match=message):
        method(model, 5, 10_000, rng=1)


def test_bad_arguments():
    for claims in (stats.norm(5), [1, -2], [0, 0], [1, np.nan], "claims.csv", stats.expon):
        with pytest.raises(ValueError, match="^claims must"):
            RiskModel(claims, 1, 2)
    with pytest.raises(ValueError, match="^u must"):
        ruin.exact(RiskModel(WEIBULL, 1, 2), -1)
    assert ruin.exact(RiskModel(WEIBULL, 1, 1), 10) == 1
