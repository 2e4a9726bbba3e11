import numpy as np
from scipy import special

from tests.answers import obvious, right


@right("02.1", switch_at_half=("v < c", "v < 0.5"), no_root=("** 0.5", "** 1"))
def triangular_quantile(u, low, mode, high):
    c = (mode - low) / (high - low)
    unit = [(v * c) ** 0.5 if v < c else 1 - ((1 - v) * (1 - c)) ** 0.5 for v in u]
    return [low + (high - low) * x for x in unit]


@right("02.2", failures_only=("np.ceil", "np.floor", "failures only"), swapped=("1 - p", "p"))
def attempts(p, n, rng):
    return np.ceil(rng.exponential(size=n) / -np.log(1 - p)).astype(int)


@right(
    "02.3",
    one_minus_tiny=("-special.ndtri(tails)", "special.ndtri(1 - tails)"),
    not_standardised=("(mean - a) / sd", "mean - a"),
)
def normal_beyond(mean, sd, a, n, rng):
    tails = rng.uniform(0, special.ndtr((mean - a) / sd), n)
    return mean + sd * -special.ndtri(tails)


@right("02.4", cancels=("-np.expm1(-e)", "1 - np.exp(-e)"), minimum=("law.isf", "law.ppf"))
def maximum(law, k, n, rng):
    e = rng.exponential(1 / k, n)
    return law.isf(-np.expm1(-e))


@right("02.6", never_rejects=("(y - r) ** 2 / 2", "0"), wrong_peak=("(y - r)", "(y - a)"))
def tail_by_rejection(a, n, rng):
    r, draws = a / 2 + (a * a / 4 + 1) ** 0.5, []
    while len(draws) < n:
        y = a + rng.exponential(1 / r)
        if rng.exponential() > (y - r) ** 2 / 2:
            draws.append(y)
    return draws


@right("02.7", grid=("0.5 / k", "0.1", "dips"), no_root=("np.sqrt(y / peak)", "y / peak"))
def failure_times(k, n, rng):
    peak, draws = 0.5 / k, []
    while len(draws) < n:
        y = rng.random(1000)
        draws += list(y[rng.random(1000) < np.sqrt(y / peak) * np.exp(k * (peak - y))])
    return draws[:n]


@right(
    "02.8",
    no_half=("half = b / 2", "half = b", "integral"),
    fixed=("rng.poisson(mean)", "round(mean)"),
)
def rising_calls(a, b, horizon, rng):
    half = b / 2
    mean = a * horizon + half * horizon**2
    levels = rng.uniform(0, mean, rng.poisson(mean))
    return 2 * levels / (a + np.sqrt(a * a + 4 * half * levels))


@right(
    "02.8",
    rate_for_scale=("(1 / top)", "(top)", "takes the mean"),
    inverted=(" < rate", " > rate", "thrown away"),
)
def thinned_calls(rate, top, horizon, rng):
    t, times = 0, []
    while (t := t + rng.exponential(1 / top)) < horizon:
        if rng.uniform(0, top) < rate(t):
            times.append(t)
    return times


@right(
    "02.8",
    dips=("max(ends)", "min(ends)"),
    fixed=("rng.poisson(high * (b - a))", "round(high * (b - a))", "random too"),
)
def burst_calls(rate, peak, horizon, rng):
    edges, times = np.union1d(np.linspace(0, horizon, 100), peak), []
    for a, b in zip(edges[:-1], edges[1:], strict=True):
        ends = rate(a), rate(b)
        high = max(ends)
        t = rng.uniform(a, b, rng.poisson(high * (b - a)))
        height = rng.uniform(0, high, len(t))
        unsure = height > min(ends)
        times += [*t[~unsure], *t[unsure][height[unsure] < rate(t[unsure])]]
    return times


@obvious("02.8", "burst_calls")
def under_a_flat_envelope(rate, peak, horizon, rng):
    t = rng.uniform(0, horizon, rng.poisson(rate(peak) * horizon))
    return t[rate(peak) * rng.random(len(t)) < rate(t)]
