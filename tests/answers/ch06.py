import numpy as np
from scipy import stats

from tests.answers import obvious, right


@right(
    "06.1",
    all_drawn=("range(1, t)", "range(t)"),
    crude=("1 - law.cdf(rest)", "law.ppf(rng.random(n)) > rest"),
)
def sum_tail(law, t, x, n, rng):
    rest = x - sum(law.ppf(rng.random(n)) for _ in range(1, t))
    return 1 - law.cdf(rest)


@right(
    "06.2", path_missed=("(x - y[0] - y[4], 2), ", ""), wrong_slack=("x - y[0] - y[4]", "x - y[0]")
)
def bridge_tail(means, x, n, rng):
    y, on_time = means[:, None] * rng.exponential(size=(5, n)), 1
    for slack, j in [(x - y[0] - y[4], 2), (x - y[4], 1), (x - y[0], 3)]:
        on_time = on_time * (1 - np.exp(-slack.clip(0) / means[j]))
    return 1 - on_time


@right(
    "06.3",
    wrong_sign=("x - b", "x + b"),
    mean_of_one=("2 * scale", "scale", "sum of two"),
    sample_mean=("2 * scale", "c.mean()", "sample mean"),
)
def controlled_root(scale, offset, n, rng):
    c = rng.gamma(2, scale, n)
    x = (c + offset) ** 0.5
    b = np.polyfit(c, x, 1)[0]
    return x - b * (c - 2 * scale)


@right("06.5", no_factor=("shape, scale=s)", "shape, scale=s) * s"), the_cdf=(".pdf", ".cdf"))
def product_density(sigma, shape, x, n, rng):
    s = rng.lognormal(0, sigma, n)
    return stats.gamma.pdf(x, shape, scale=s)


@right(
    "06.6",
    median=("law.mean()", "law.median()", "median"),
    unused=("np.polyfit(c, x, 1)[0]", "0", "not used"),
)
def best_of_two(sigma, n, rng):
    law = stats.lognorm(sigma)
    a, b = law.rvs((2, n), random_state=rng)
    x, c = np.maximum(a, b), a + b
    return x - np.polyfit(c, x, 1)[0] * (c - 2 * law.mean())


@right(
    "06.7",
    above_one=("np.minimum(chance, 1)", "chance", "surely"),
    sd=("sigma**2", "sigma", "square"),
)
def touched(start, end, barrier, sigma, t):
    chance = (barrier / start) ** (2 * np.log(end / barrier) / (sigma**2 * t))
    return np.minimum(chance, 1)


@right(
    "06.7",
    undiscounted=(" / np.exp(r * maturity)", "", "Discount"),
    out=("(1 - missed)", "missed", "knock-out"),
)
def knock_in(spot, strike, barrier, r, sigma, maturity, n, rng):
    """Only the final prices that pay are drawn."""
    law = stats.lognorm(sigma * maturity**0.5, scale=spot * np.exp((r - sigma**2 / 2) * maturity))
    end = law.isf((1 - rng.random(n)) * law.sf(strike))
    missed = 1 - touched(spot, end, barrier, sigma, maturity)
    return law.sf(strike) * (end - strike) * (1 - missed) / np.exp(r * maturity)


@obvious("06.7", "knock_in")
def on_monthly_dates(spot, strike, barrier, r, sigma, maturity, n, rng):
    h = maturity / 18
    prices = spot * rng.lognormal((r - sigma**2 / 2) * h, sigma * h**0.5, (n, 18)).cumprod(axis=1)
    return (prices[:, -1] - strike).clip(0) * (prices.min(axis=1) < barrier) / np.exp(r * maturity)


@right(
    "06.7", spot_as_mean=("spot * np.exp(r * maturity))", "spot)"), wrong_sign=("x - np", "x + np")
)
def knock_out(spot, strike, barrier, r, sigma, maturity, n, rng):
    end = spot * rng.lognormal((r - sigma**2 / 2) * maturity, sigma * maturity**0.5, n)
    x = (end - strike).clip(0) * (1 - touched(spot, end, barrier, sigma, maturity))
    square = spot**2 * np.exp((2 * r + sigma**2) * maturity)
    controls = np.c_[(end - spot * np.exp(r * maturity)), end**2 - square]
    controlled = x - np.dot(controls, np.linalg.lstsq(controls, x - x.mean())[0])
    return controlled / np.exp(r * maturity)


@obvious("06.7", "knock_out")
def conditioning_alone(spot, strike, barrier, r, sigma, maturity, n, rng):
    end = spot * rng.lognormal((r - sigma**2 / 2) * maturity, sigma * maturity**0.5, n)
    missed = 1 - touched(spot, end, barrier, sigma, maturity)
    return (end - strike).clip(0) * missed / np.exp(r * maturity)
