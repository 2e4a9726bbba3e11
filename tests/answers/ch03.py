import math

import numpy as np
from scipy import stats

from tests.answers import obvious, right


@right(
    "03.1", biased_variance=("sem(x)", "sem(x, ddof=0)"), no_root=("stats.sem(x)", "x.std(ddof=1)")
)
def student_interval(x, level):
    return list(stats.t.interval(level, x.size - 1, x.mean(), stats.sem(x)))


@right(
    "03.2",
    absolute=(" / x.mean() ** 2", ""),
    unsquared=("1.96**2", "1.96"),
    fraction=("math.ceil", "", "whole number"),
)
def replications_needed(x, relative):
    return math.ceil(1.96**2 * x.var(ddof=1) / x.mean() ** 2 / relative**2)


@right(
    "03.3",
    normal=("stats.t.isf(0.025, size - 1)", "1.96"),
    biased_variance=("(size - 1))", "size)"),
)
def covered(law, size, n, rng):
    x = law.ppf(rng.random((size, n)))
    centre = x.mean(axis=0)
    error = np.sqrt(((x - centre) ** 2).sum(axis=0) / size / (size - 1))
    return 1 - (abs(centre - law.mean()) > stats.t.isf(0.025, size - 1) * error)


@right("03.4", undiscounted=(" / np.exp(r * maturity)", ""), no_correction=(" - sigma**2 / 2", ""))
def geometric_call(spot, strike, r, sigma, maturity, d, n, rng):
    price, product, step = spot, 1, maturity / d
    for _ in range(d):
        price = price * rng.lognormal((r - sigma**2 / 2) * step, sigma * step**0.5, n)
        product = product * price
    return (product ** (1 / d) - strike).clip(0) / np.exp(r * maturity)


@right(
    "03.6",
    independent=("old * unit", "old * rng.weibull(2, (parts, n)).min(axis=0)"),
    last_failure=(".min(", ".max("),
)
def lifetime_gain(old, new, parts, n, rng):
    unit = rng.weibull(2, (parts, n)).min(axis=0)
    return new * unit - old * unit


@right(
    "03.7", pooled=(".mean(axis=1)", ".ravel()", "The days are"), ninety=("0.95", "0.9", "quantile")
)
def wait_interval(service, days, rng):
    walk = np.cumsum(rng.exponential([[[service]], [[1]]], (2, days, 19)).T @ [1, -1], axis=0)
    walk = np.c_[np.zeros(days), walk.T]
    x = (walk - np.minimum.accumulate(walk, axis=1)).mean(axis=1)
    return stats.norm.interval(0.95, x.mean(), stats.sem(x))


@right("03.8", at_s=("stock < s", "stock <= s", "exactly s"), total=(" / len(row)", "", "total"))
def weekly_cost(s, S, demands):
    costs = []
    for row in demands.tolist():
        stock, cost = S, 0
        for demand in row:
            if stock < s:
                stock, cost = S, cost + 20
            stock -= demand
            cost += stock if stock > 0 else -9 * stock
        costs.append(cost / len(row))
    return np.array(costs)


@right(
    "03.8",
    backwards=("costs[0] - costs[1]", "costs[1] - costs[0]", "sign"),
    total=(" / weeks", "", "times `weeks`"),
)
def saving(old, new, mean, weeks, n, rng):
    """Each week's cost is replaced by its mean, given the opening stock."""
    k, demands, costs = np.arange(60), rng.poisson(mean, (weeks, n)), []
    expected = np.maximum(k[:, None] - k, 9 * (k - k[:, None])) @ stats.poisson.pmf(k, mean)
    for s, S in (old, new):
        stock, cost = np.full(n, S), 0
        for demand in demands:
            opening = np.where(stock < s, S, stock)
            cost, stock = cost + 20 * (stock < s) + expected[opening], opening - demand
        costs.append(cost / weeks)
    return costs[0] - costs[1]


@obvious("03.8", "saving")
def independent_runs(old, new, mean, weeks, n, rng):
    a, b = (weekly_cost(*policy, rng.poisson(mean, (n, weeks))) for policy in (old, new))
    return a - b


@right(
    "03.8",
    no_quantile=("> half_width", "> 1.96 * half_width", "half-width"),
    doubling=("simulate(50)", "simulate(len(x))", "target"),
)
def to_precision(simulate, half_width):
    x = simulate(300)
    while (half := 1.96 * x.std(ddof=1) / len(x) ** 0.5) > half_width:
        x = np.append(x, simulate(50))
    return x.mean() - half, x.mean() + half


@obvious("03.8", "to_precision")
def pilot_thrown_away(simulate, half_width):
    x = simulate(int((1.96 * simulate(2000).std(ddof=1) / half_width) ** 2))
    return x.mean() - half_width, x.mean() + half_width
