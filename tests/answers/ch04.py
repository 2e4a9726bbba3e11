import itertools

import numpy as np
from scipy import optimize, special, stats

from course_lib import Estimate
from tests.answers import obvious, right


@right(
    "04.1",
    survivors_forgotten=("(1 - a) / (1 - b)", "1"),
    more_than_k=(">= k", "> k", "at k failures"),
    inverted=("a / b, (1 - a) / (1 - b)", "b / a, (1 - b) / (1 - a)", "upside down"),
    no_indicator=(" * (count >= k)", "", "indicator"),
)
def system_down(p, q, k, n, rng):
    weight, count = 1, 0
    for a, b in zip(p, q, strict=True):
        failed = rng.binomial(1, b, n)
        weight, count = weight * np.where(failed, a / b, (1 - a) / (1 - b)), count + failed
    return weight * (count >= k)


@right(
    "04.2",
    wrong_sign=("- theta**2", "+ theta**2"),
    one_error=("interval()", "interval(0.68)", "quantile is missing"),
    ninety=("interval()", "interval(0.9)", "wrong quantile"),
)
def tail_interval(a, theta, n, rng):
    z = rng.normal(size=n)
    return Estimate.from_samples((z + theta > a) * np.exp(-theta * z - theta**2 / 2)).interval()


@right("04.4", strict_tail=("sf(k - 1)", "sf(k)"), hits_only=("x.sum() / n", "x.mean()"))
def three_ways(m, p, k, n, rng):
    target, proposal = stats.binom(m, p), stats.binom(m, (k + 0.5) / m)
    plain, s = target.rvs(n, random_state=rng), proposal.rvs(n, random_state=rng)
    x = np.exp(target.logpmf(s) - proposal.logpmf(s))[s >= k]
    return [target.sf(k - 1), (plain >= k).mean(), x.sum() / n]


@right(
    "04.5",
    loose_tolerance=("slope, a, a + 1)", "slope, a, a + 1, xtol=2)"),
    overshoot_only=("a, a + 1)", "a, a + 1) - a"),
)
def best_shift(a):
    def slope(t):
        return 2 * t - np.sqrt(2 / np.pi) / special.erfcx((a + t) / np.sqrt(2))

    return optimize.brentq(slope, a, a + 1)


@right("04.7", one_shift=("[a, -b]", "[a, a]"), even_split=("special.ndtr([-a, -b])", "np.ones(2)"))
def both_tails(a, b, n, rng):
    centres, shares = np.array([a, -b]), special.ndtr([-a, -b])
    shares /= shares.sum()
    y = rng.normal(rng.choice(centres, n, p=shares))
    return ((y > a) | (y < -b)) / (np.exp(np.outer(y, centres) - centres**2 / 2) @ shares)


@right(
    "04.8",
    light=("stats.t(dof, a)", "stats.norm(a)", "too light"),
    whole_density=("(2 * proposal", "(proposal", "twice"),
)
def student_tail(dof, a, n, rng):
    proposal = stats.t(dof, a)
    y = a + abs(proposal.rvs(n, random_state=rng) - a) * 1.2
    return stats.t.pdf(y, dof) / (2 * proposal.pdf(a + (y - a) / 1.2) / 1.2)


@right(
    "04.9",
    one_pass=("for _ in links:", "for _ in [0]:", "One pass"),
    backwards=(" not in ", " in ", "1 minus"),
)
def is_cut_off(links, failed):
    result, last = [], np.max(links)
    for row in failed.tolist():
        reached = {0}
        working = [set(link) for link, down in zip(links, row, strict=True) if not down]
        for _ in links:
            size = len(reached)
            for link in working:
                reached |= link if link & reached else set()
            if len(reached) == size:
                break
        result.append(last not in reached)
    return np.array(result)


@right("04.9", no_count=(" * special.comb(m, size)", ""), survivors=("1 - p", "1 + 20 * p"))
def cut_off(links, p, n, rng):
    """Choose the number of failures, and then which they are."""
    m, chances = len(links), 0.9 * 0.1 ** np.arange(len(links) - 1)
    size = 2 + rng.choice(m - 1, n, p=chances / chances.sum())
    failed = rng.random((n, m)).argsort(axis=1) < size[:, None]
    weight = np.where(failed, p, 1 - p).prod(axis=1) * special.comb(m, size)
    return is_cut_off(links, failed) * weight / chances[size - 2]


@obvious("04.9", "cut_off")
def fair_coins(links, p, n, rng):
    failed = rng.random((n, len(p))) < 0.5
    return is_cut_off(links, failed) * np.where(failed, 2 * p, 2 - 2 * p).prod(axis=1)


@right("04.9", one_cut=("[-30:]", "[-1:]"), unshared=("density @ shares", "density.sum(axis=1)"))
def cut_off_unequal(links, p, n, rng):
    """A mixture of tilts: one for each of the likeliest patterns that cut the network."""
    few = [c for k in (2, 3, 4) for c in itertools.combinations(range(len(p)), k)]
    patterns = np.array([np.isin(range(len(p)), c) for c in few])
    chances = np.where(patterns, p, 1).prod(axis=1) * is_cut_off(links, patterns)
    best = np.argsort(chances)[-30:]
    q, shares = np.where(patterns[best], 0.9, p.clip(0.02)), chances[best] / chances[best].sum()
    failed = rng.random((n, len(p))) < q[rng.choice(len(q), n, p=shares)]
    density = np.where(failed[:, None], q, 1 - q).prod(axis=2)
    return is_cut_off(links, failed) * np.where(failed, p, 1 - p).prod(axis=1) / (density @ shares)


@obvious("04.9", "cut_off_unequal")
def one_q(links, p, n, rng):
    failed = rng.random((n, len(p))) < 0.25
    return is_cut_off(links, failed) * np.where(failed, p / 0.25, (1 - p) / 0.75).prod(axis=1)
