"""Every univariate law of SciPy's through every method, beside values obtained independently.

Each law is taken at SciPy's example parameters, and again shifted and scaled. An outcome is

- right: within the method's tolerance, or five standard errors;
- warned or refused: so the library said why not;
- wrong: anything else, including a refusal that gives the wrong cause.

Where a method cannot apply (a heavy tail has no twist), only the refusal that says so is right.
"""

import re
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

from benchmarks.reference import Reference
from course_lib import Estimate, ReliabilityWarning, ruin, twisting, variates

# From the formulas of the densities, at the example parameters.
NO_MEAN = {"alpha", "foldcauchy", "halfcauchy", "kappa3", "levy", "landau"}
NO_VARIANCE = {"dpareto_lognorm", "lomax"}
HEAVY_BOTH = {"cauchy", "jf_skew_t", "johnsonsu", "levy_stable", "nct", "skewcauchy", "t"}
HEAVY_LEFT = HEAVY_BOTH | {"crystalball", "levy_l", "kappa4(-0.1, 0.1)"}
HEAVY_RIGHT = HEAVY_BOTH | NO_MEAN | NO_VARIANCE
HEAVY_RIGHT |= {"betanbinom", "betaprime", "burr", "burr12", "f", "fisk", "genextreme", "genpareto"}
HEAVY_RIGHT |= {"gibrat", "halfgennorm", "invgamma", "invweibull", "loglaplace", "lognorm"}
HEAVY_RIGHT |= {"mielke", "ncf", "pareto", "powerlognorm", "rel_breitwigner", "studentized_range"}
HEAVY_RIGHT |= {"yulesimon", "zipf", "gengamma(4.4, -3.1)"}

LOAD, N = 0.7, 20_000
# name: (the estimator, whether it is of the derivative, whether it needs a light tail)
ESTIMATORS: dict[str, tuple[Callable[..., Estimate], bool, bool]] = {
    "by_twisting": (ruin.by_twisting, False, True),
    "by_conditioning": (ruin.by_conditioning, False, False),
    "by_convolution": (ruin.by_convolution, False, False),
    "by_regeneration": (ruin.by_regeneration, False, False),
    "by_batch_means": (
        lambda m, u, n, rng: ruin.by_batch_means(m, u, 10 * n, rng=rng),
        False,
        False,
    ),
    "derivative_by_score": (ruin.derivative_by_score, True, False),
    "the same, twisted": (partial(ruin.derivative_by_score, twisted=True), True, True),
    "derivative_by_phantoms": (ruin.derivative_by_phantoms, True, True),
    "derivative_by_storage": (ruin.derivative_by_storage, True, False),
}
CATALOGUE = [
    (name, tuple(shapes), moved) for name, shapes in distcont + distdiscrete for moved in (0, 1)
]


class Case(NamedTuple):
    method: str
    call: Callable[[], Any]
    expected: Callable[[Any], Any] | str  # a test of the result, or the cause for a refusal


class Outcome(NamedTuple):
    method: str
    applies: bool
    verdict: str
    seconds: float
    detail: str


def _near(exact: Any, tolerance: float, result: Any) -> bool:
    if isinstance(result, Estimate):
        return abs(result.value - exact) <= 5 * result.std_error + tolerance
    return bool(np.all(np.abs(np.subtract(result, exact)) <= tolerance))


def _twist_cases(law: Any, known: Reference, side: int, is_heavy: bool) -> Iterator[Case]:
    median, upper = known.quantiles[[3, 4]]
    theta = side * 3 / max(abs(known.quantiles[3 + 3 * side] - median), 3 * known.is_discrete)
    if is_heavy:
        yield Case("log_mgf", partial(twisting.log_mgf, law, theta), np.isposinf)
        yield Case("twist", partial(twisting.twist, law, theta), "heavy tail")
        return
    total, below = (
        known.integral(lambda y: theta * (y - median), high=high) for high in (np.inf, upper)
    )
    log_m = np.log(total) + theta * median
    yield Case("log_mgf", partial(twisting.log_mgf, law, theta), partial(_near, log_m, 1e-6))
    yield Case(
        "twist", lambda: twisting.twist(law, theta).cdf(upper), partial(_near, below / total, 1e-6)
    )


def _truncation_cases(law: Any, known: Reference) -> Iterator[Case]:
    """In the middle, and as far up the right tail as the reference can follow."""
    _, lower, _, median, upper, _, top = known.quantiles
    tries = np.append(median + (top - median) * np.array([30, 8, 2, 1]), lower)
    far = tries[(tries < known.high) & (known.log_density(tries) > -200)][0]
    far += known.is_discrete / 2

    def is_quantile(low: float, high: float, x: float) -> bool:
        """Of order 0.4, to six digits. On an atom, the probability is to jump across 0.4."""
        before, at, total = (
            known.integral(np.zeros_like, low, end) for end in (x - known.is_discrete / 2, x, high)
        )
        on_grid = not known.is_discrete or x in known.values
        return on_grid and before / total - 1e-6 <= 0.4 <= at / total + 1e-6

    for low, high in (lower - known.is_discrete, upper), (far, np.inf):
        call = partial(variates.truncated_quantile, 0.4, law, low, high)
        yield Case("truncated_quantile", call, partial(is_quantile, low, high))


def _ruin_cases(law: Any, known: Reference, names: set[str], seed: int) -> Iterator[Case]:
    def run(method: Callable[..., Any], premium: float, *arguments: Any, **options: Any) -> Any:
        return method(ruin.RiskModel(law, 1, premium), *arguments, **options)

    if names & NO_MEAN:
        yield Case("ruin.exact", partial(run, ruin.exact, 1e6, 5), partial(_near, 1, 0))
        for name, (method, *_) in ESTIMATORS.items():
            yield Case(name, partial(run, method, 1e6, 5, N, rng=seed), "mean is infinite")
        return
    mean = known.integral(np.log, low=0)
    u, premium = 3.3 * mean, mean / LOAD
    psi = known.ruin(mean, u)
    exact = psi(LOAD), (psi(LOAD * 1.0001) - psi(LOAD * 0.9999)) / 0.0002
    yield Case(
        "ruin.exact",
        partial(run, ruin.exact, premium, u),
        partial(_near, exact[0], 1e-5 * exact[0]),
    )
    for name, (method, is_derivative, needs_light) in ESTIMATORS.items():
        refused = needs_light and names & HEAVY_RIGHT
        expected = "heavy tail" if refused else partial(_near, exact[is_derivative], 0)
        yield Case(name, partial(run, method, premium, u, N, rng=seed), expected)


def cases(name: str, shapes: tuple[Any, ...], moved: int) -> Iterator[Case]:
    family = getattr(stats, name)
    law = family(*shapes)
    names = {name, f"{name}({', '.join(f'{x:.1f}' for x in np.ravel(shapes))})"}
    if hasattr(law, "pmf"):
        known, law = Reference(law, 0.1 * moved), family(*shapes, loc=0.1 * moved)
    else:
        # Moved so that a law that starts below 0 can be one of claims too.
        on_line = stats.vonmises_line if name == "vonmises" else family  # one turn of the circle
        start = np.nan_to_num(min(on_line.support(*shapes)[0], 0), neginf=0)
        loc, scale = (3.1 - 40 * start, 40) if moved else (0, 1)
        law = family(*shapes, loc=loc, scale=scale)
        kinks = {"triang": shapes, "trapezoid": shapes, "pearson3": (1,)}.get(name, ())
        known = Reference(
            on_line(*shapes, loc=loc, scale=scale), kinks=tuple(loc + scale * x for x in kinks)
        )
    yield from _twist_cases(law, known, 1, bool(names & HEAVY_RIGHT))
    yield from _twist_cases(law, known, -1, bool(names & HEAVY_LEFT))
    yield from _truncation_cases(law, known)
    if known.low >= 0:
        yield from _ruin_cases(law, known, names, CATALOGUE.index((name, shapes, moved)))


def _outcome(case: Case, name: str) -> Outcome:
    started, applies = time.process_time(), callable(case.expected)
    try:
        with warnings.catch_warnings(action="always", record=True) as caught:
            result = case.call()
    except ValueError as error:
        if isinstance(case.expected, str):
            verdict = "right" if re.search(case.expected, str(error)) else "wrong"
        else:  # a method that applies may plead only SciPy's limits
            verdict = "refused" if "SciPy" in str(error) or "be computed" in str(error) else "wrong"
        return Outcome(case.method, applies, verdict, time.process_time() - started, str(error))
    seconds, said = time.process_time() - started, " ".join(str(w.message) for w in caught)
    if caught:
        is_true = ("infinite variance" in said) == (name in NO_VARIANCE)
        is_ours = all(w.category is ReliabilityWarning for w in caught)
        verdict = "warned" if applies and is_true and is_ours else "wrong"
    else:
        verdict = "right" if callable(case.expected) and case.expected(result) else "wrong"
    return Outcome(case.method, applies, verdict, seconds, f"{result} {said}")


def outcomes(name: str, shapes: tuple[Any, ...], moved: int) -> list[Outcome]:
    with warnings.catch_warnings(action="ignore"):  # the references draw SciPy's own complaints
        return [_outcome(case, name) for case in cases(name, shapes, moved)]


def report(found: list[Outcome]) -> None:
    for method in [*dict.fromkeys(outcome.method for outcome in found), "all"]:
        chosen = [outcome for outcome in found if method in (outcome.method, "all")]
        counts = Counter(outcome.verdict for outcome in chosen if outcome.applies)
        others = Counter(outcome.verdict for outcome in chosen if not outcome.applies)
        print(f"{method:24} applies: {dict(counts)}; does not: {dict(others)}")
    seconds = [outcome.seconds for outcome in found]
    print(f"CPU seconds of a call: median {np.median(seconds):.3f}, longest {max(seconds):.1f}")


def main() -> None:
    found = []
    for entry in CATALOGUE:
        for outcome in outcomes(*entry):
            found.append(outcome)
            if outcome.verdict != "right" or outcome.seconds > 2:
                print(entry, outcome, flush=True)
    report(found)
