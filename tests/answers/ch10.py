import numpy as np
from scipy import signal, stats

from course_lib import Estimate
from tests.answers import obvious, right


@right("10.1", final_loss=("losses.max()", "losses[-1]"), may_be_negative=("max(0, ", "max(-99, "))
def needed_reserve(claims, waits, c):
    losses = np.cumsum(claims - c * waits)
    return max(0, losses.max())


@right(
    "10.2",
    no_batches=("np.split(x, batches)", "x[:, None]"),
    ddof=(
        "Estimate.from_samples(np.mean(np.split(x, batches), axis=1)).interval()",
        "stats.t.interval(0.95, batches - 1, x.mean(),"
        "stats.sem(x.reshape(batches, -1).mean(1), ddof=0))",
        "ddof",
    ),
    dealt_out=("np.split(x, batches)", "x.reshape(-1, batches).T"),
)
def batch_interval(memory, n, batches, rng):
    x = signal.lfilter([1], [1, -memory], rng.normal(size=n))
    return Estimate.from_samples(np.mean(np.split(x, batches), axis=1)).interval()


@right(
    "10.3",
    not_size_biased=("data[index] / data.max()", "1"),
    whole_claim=("rng.uniform(0, kept)", "kept"),
)
def ladder_draws(data, n, rng):
    index = rng.integers(len(data), size=10 * n)
    kept = data[index][rng.random(10 * n) < data[index] / data.max()][:n]
    return rng.uniform(0, kept)


@right(
    "10.4",
    claims_as_heights=("lomax(alpha - 1,", "lomax(alpha,"),
    never_none=("rng.random(n) < load\n    while", "np.ones(n, bool)\n    while"),
)
def pareto_ruin(alpha, s, rate, premium, u, n, rng):
    total, load = 0, rate * stats.lomax(alpha, scale=s).mean() / premium
    more = rng.random(n) < load
    while more.any():
        total += more * stats.lomax(alpha - 1, scale=s).rvs(n, random_state=rng)
        more &= rng.random(n) < load
    return total > u


@right(
    "10.6",
    mean_of_ratios=("y.mean() / t.mean()", "np.mean(y / t)"),
    lengths_ignored=("y - psi * t", "y", "ignores the lengths"),
    at_claims=("np.minimum(excess / c, waits)", "(excess > 0) * waits"),
)
def cycle_interval(c, u, n, rng):
    claims, waits = rng.exponential(size=(2, 4 * n))
    walk = np.append(0, np.cumsum(claims - c * waits))
    found = walk - np.minimum.accumulate(walk)
    excess, starts = (found[:-1] + claims - u).clip(0), np.flatnonzero(found[:-1] == 0)
    y, t = np.add.reduceat([np.minimum(excess / c, waits), waits], starts, axis=1)[:, :n]
    psi = y.mean() / t.mean()
    return Estimate(psi, np.std(y - psi * t) / t.mean() / n**0.5, n).interval()


@right(
    "10.7",
    shares=("1 / (1 + r)", "np.mean(1 / (1 + w * x))", "own shares"),
    no_chain_rule=(" / (1 + r) ** 2", ""),
)
def availability(w, n, rng):
    x = rng.exponential(size=n)
    r = w * np.mean(x**2) / x.mean()
    return Estimate(
        1 / (1 + r), stats.sem(w * x**2 - r * x) / x.mean() / (1 + r) ** 2, n
    ).interval()


@right(
    "10.8",
    with_service=("waits[:-1]", "waits[:-1] + services", "before service"),
    sum_for_count=("np.diff(starts)", "starts[1:]"),
)
def cycles_of(services, gaps):
    walk = np.append(0, np.cumsum(services - gaps))
    waits = walk - np.minimum.accumulate(walk)
    starts = np.flatnonzero(waits == 0)
    return np.diff(np.append(0, np.cumsum(waits[:-1]))[starts]), np.diff(starts)


@right(
    "10.8",
    no_residuals=("y - r * t", "y", "residuals"),
    shares=("y.mean() / t.mean()", "np.mean(y / t)", "Divide the totals"),
)
def mean_wait_interval(services, gaps):
    y, t = cycles_of(services, gaps)
    r = y.mean() / t.mean()
    return stats.t.interval(0.95, len(y) - 1, r, stats.sem(y - r * t) / t.mean())


@right(
    "10.8",
    wrong_sign=("- slope", "+ slope", "target"),
    wrong_mean=("mean_service - 1", "services.mean() - 1 - 0.02", "target"),
)
def better_mean_wait(services, gaps, mean_service):
    """The mean step of each cycle is a control variate."""
    y, t = cycles_of(services, gaps)
    steps = np.add.reduceat((services - gaps)[: t.sum()], np.cumsum(t) - t)
    control, r = steps - (mean_service - 1) * t, y.sum() / t.sum()
    slope = np.polyfit(control, y - r * t, 1)[0]
    return r * np.exp(0 - slope * control.sum() / t.sum() / r)


@obvious("10.8", "better_mean_wait")
def ratio_of_cycles(services, gaps, mean_service):
    return np.divide(*np.sum(cycles_of(services, gaps), axis=1))
