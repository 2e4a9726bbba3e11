import numpy as np
from scipy import optimize, stats

from course_lib import ruin
from tests.answers import obvious, right


@right(
    "12.1",
    all_claims=("np.count_nonzero(excess, axis=1)", "len(claims)"),
    ties_counted=("np.count_nonzero(excess,", "np.sum(claims >= thresholds[:, None],"),
)
def mean_excess(claims, thresholds):
    excess = (claims - thresholds[:, None]).clip(0)
    return excess.sum(axis=1) / np.count_nonzero(excess, axis=1)


@right("12.2", no_factor=("k * np", "np"), not_the_largest=("law.sf(y[-1])", "1"))
def heavy_sum(law, k, x, n, rng):
    y = np.sort(law.isf(rng.random((k - 1, n))), axis=0)
    return k * np.minimum(law.sf(y[-1]), law.sf(x - sum(y)))


@right("12.3", loose=("xtol=1e-6", "xtol=3"), in_logs=("return np.exp(root)", "return root"))
def reserve_for(model, target):
    root = optimize.brentq(lambda t: ruin.exact(model, np.exp(t)) - target, -3, 12, xtol=1e-6)
    return np.exp(root)


@right("12.4", half_size=("(size, n)", "(size // 2, n)"), rate_forgotten=("rate * ", ""))
def bootstrap_factor(claims, rate, premium, n, rng):
    size = len(claims)
    outgo = rate * claims[rng.integers(size, size=(size, n))].mean(axis=0)
    return outgo / (premium - outgo)


@right(
    "12.6",
    never_none=("return load * ", "return "),
    claims_as_heights=("ruin.ladder_heights(stats.lognorm(sigma))", "stats.lognorm(sigma)"),
)
def lognormal_ruin(sigma, load, u, n, rng):
    ladder, count = ruin.ladder_heights(stats.lognorm(sigma)), rng.geometric(1 - load, n)
    total, top = np.zeros((2, n))
    for j in range(1, count.max()):
        more = count > j
        height = ladder.rvs(more.sum(), random_state=rng)
        total[more], top[more] = total[more] + height, np.maximum(top[more], height)
    return load * count * ladder.sf(np.maximum(top, u - total))


@right(
    "12.7",
    ties_lost=("top - whole", "1", "nobody"),
    ties_doubled=("top - whole", "0", "once for each"),
)
def whole_sum(k, x, n, rng):
    """Ties are broken by a uniform fraction added to each claim."""
    others = np.ceil(rng.pareto(2, (k - 1, n)))
    top = (others + rng.random(others.shape)).max(axis=0)
    whole, rest = np.floor(top), x - others.sum(axis=0)
    beats = (1 + whole) ** -2 + (whole**-2 - (1 + whole) ** -2) * (1 - (top - whole))
    return k * np.minimum(beats, (1 + rest.clip(0)) ** -2)


@right(
    "12.8",
    underflow=("np.exp(logs - logs.max())", "np.exp(logs)", "0 / 0"),
    unnormalised=(" / tails.sum()", ""),
)
def blame(mus, sigmas, x):
    logs = stats.lognorm.logsf(x, sigmas, scale=np.exp(mus))
    tails = np.exp(logs - logs.max())
    return tails / tails.sum()


@right("12.8", unweighted=(" / shares[j]", ""), one_jump=("x - y.sum(axis=1)", "x", "one-big-jump"))
def total_exceeds(mus, sigmas, x, n, rng):
    shares = 0.9 * blame(mus, sigmas, x) + 0.1 / len(mus)
    j, y = rng.choice(len(mus), n, p=shares), rng.lognormal(mus, sigmas, (n, len(mus)))
    y[range(n), j] = 0
    needed = np.maximum(y.max(axis=1), x - y.sum(axis=1))
    return stats.lognorm.sf(needed, sigmas[j], scale=np.exp(mus[j])) / shares[j]


@obvious("12.8", "total_exceeds")
def as_if_alike(mus, sigmas, x, n, rng):
    y = rng.lognormal(mus[:-1], sigmas[:-1], (n, len(mus) - 1))
    needed = np.maximum(y.max(axis=1), x - y.sum(axis=1))
    return len(mus) * stats.lognorm.sf(needed, sigmas[-1], scale=np.exp(mus[-1]))


@right("12.8", whole_loss=(" - rest * stats.norm.sf(z)", ""), median=(" + s**2 / 2", ""))
def cover_price(mus, sigmas, x, n, rng):
    shares = 0.9 * blame(mus, sigmas, 2 * x) + 0.1 / len(mus)
    j, y = rng.choice(len(mus), n, p=shares), rng.lognormal(mus, sigmas, (n, len(mus)))
    y[range(n), j], m, s = 0, mus[j], sigmas[j]
    rest = x - y.sum(axis=1)
    z = (np.log(np.maximum(y.max(axis=1), rest)) - m) / s
    return (np.exp(m + s**2 / 2) * stats.norm.sf(z - s) - rest * stats.norm.sf(z)) / shares[j]


@obvious("12.8", "cover_price")
def plain_average(mus, sigmas, x, n, rng):
    return (rng.lognormal(mus, sigmas, (n, len(mus))).sum(axis=1) - x).clip(0)
