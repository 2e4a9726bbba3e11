import numpy as np
from scipy import stats

from tests.answers import obvious, right


@right(
    "11.1",
    independent=("(u > stats.poisson.cdf(k, rate - h))", "(rng.poisson(rate - h, n) > k)"),
    one_step=(" / 2", ""),
)
def count_difference(rate, k, h, n, rng):
    u = rng.uniform(size=n)
    return (
        np.subtract(
            u > stats.poisson.cdf(k, rate + h), (u > stats.poisson.cdf(k, rate - h)), dtype=int
        )
        / h
        / 2
    )


@right(
    "11.2",
    not_centred=("rate / (premium - rate) - count", "-count"),
    for_the_rate=(") / premium", ") / -rate"),
)
def premium_score(rate, premium, u, n, rng):
    count = np.floor(rng.exponential(size=n) / np.log(premium / rate))
    return (rng.poisson(u, n) < count) * (rate / (premium - rate) - count) / premium


@right("11.3", undivided=(" / rate", ""), every_claim=("np.sum(claims >= excess)", "claims.size"))
def yearly_phantoms(rate, x, n, rng):
    def year():
        claims = rng.exponential(size=rng.poisson(rate))
        excess = claims.sum() - x
        return np.sum(claims >= excess) / rate if excess > 0 else 0

    return [year() for _ in range(n)]


@right(
    "11.5",
    never_empty=("(level - c * wait).clip(0)", "level - c * wait"),
    not_capped=("0, wait)", "0, None)"),
)
def claim_effects(claims, waits, c, u):
    present, level, above = 1 - np.eye(len(claims), len(claims) + 1), 0, 0
    for received, wait in zip(claims[:, None] * present, waits, strict=True):
        level = level + received
        above = above + np.clip((level - u) / c, 0, wait)
        level = (level - c * wait).clip(0)
    return above[-1] - above[:-1]


@right("11.6", uncentred=("(y - m)", "y"), in_the_rate=(" / m**2", ""))
def franchise_slope(m, d, n, rng):
    y = rng.exponential(m, n)
    return y * (y > d) * (y - m) / m**2


@right(
    "11.7",
    no_drift=("(r + sigma**2 / 2)", "(r - sigma**2 / 2)", "drift too"),
    undiscounted=(" / np.exp(r * maturity)", "", "Discount"),
)
def call_greeks(spot, strike, r, sigma, maturity, n, rng):
    growth = rng.lognormal((r - sigma**2 / 2) * maturity, sigma * maturity**0.5, n)
    delta = (spot * growth > strike) * growth / np.exp(r * maturity)
    return delta, delta * spot * (np.log(growth) - (r + sigma**2 / 2) * maturity) / sigma


@right(
    "11.7",
    no_drift=(" - sigma * maturity * score", "", "mean of the logarithm"),
    no_constant=("gap * score - 1", "gap * score", "mean zero"),
)
def digital_greeks(spot, strike, r, sigma, maturity, n, rng):
    gap = rng.normal(0, sigma * maturity**0.5, n)
    pays = np.exp(-r * maturity) * (gap > np.log(strike / spot) - (r - sigma**2 / 2) * maturity)
    score = gap / (sigma**2 * maturity)
    return [pays * score / spot, pays * ((gap * score - 1) / sigma - sigma * maturity * score)]


@right(
    "11.7",
    no_chain_rule=(" / spot\n", "\n", "times `spot`"),
    too_little=("share = 0.7", "share = 0.02"),
)
def digital_delta(spot, strike, r, sigma, maturity, n, rng):
    """Draw a part of the path, and differentiate the chance given that part."""
    share = 0.7
    middle = rng.normal((r - sigma**2 / 2) * maturity, sigma * (maturity * (1 - share)) ** 0.5, n)
    density = stats.norm.pdf(np.log(strike / spot), middle, sigma * (maturity * share) ** 0.5)
    return np.exp(-r * maturity) * density / spot


@obvious("11.7", "digital_delta")
def plain_score(spot, strike, r, sigma, maturity, n, rng):
    return digital_greeks(spot, strike, r, sigma, maturity, n, rng)[0]
