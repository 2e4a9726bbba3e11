import numpy as np
from scipy import stats

from tests.answers import obvious, right


@right("13.1", unpaired=("1 - u", "rng.random((2, n))", "independent"), rate=("m * ", "1 / m * "))
def both_done(m, n, rng):
    def time(v):
        return np.maximum(-np.log1p(-v[0]), -m * np.log1p(-v[1]))

    u = rng.random((2, n))
    return np.mean([time(u), time(1 - u)], axis=0)


@right("13.2", errors_added=("np.linalg.norm", "sum", "variances"), plain=("weights=p", "axis=0"))
def combine(samples, p):
    errors = [share * stats.sem(x) for share, x in zip(p, samples, strict=True)]
    return np.average([np.mean(x) for x in samples], weights=p), np.linalg.norm(errors)


@right("13.3", no_root=("/ costs", "/ costs**2", "root"), free=("/ costs", "", "missing"))
def best_shares(p, sds, costs):
    draws = np.sqrt((p * sds) ** 2 / costs)
    return draws / sum(draws)


@right("13.4", independent=("j / k, (j + 1) / k", "0, 1", "independent"), lost=("(k)", "(k - 1)"))
def positive_part(k, n, rng):
    strata = [stats.norm.ppf(rng.uniform(j / k, (j + 1) / k, n)) for j in range(k)]
    return np.clip(strata, 0, None).sum(axis=0) / k


@right("13.5", diagonal=("rng.permutation(v)", "v", "diagonal"), summed=(".mean()", ".sum()"))
def latin_average(size, n, rng):
    designs = (np.arange(size) + rng.random((n, 2, size))) / size
    return [np.exp(u + rng.permutation(v)).mean() for u, v in designs]


@right("13.7", halves=("[9, 1]", "[1, 1]", "equally"), by_draws=("[9, 1]", "[85, 15]", "draws"))
def mean_claim(low_draws, high_draws, n, rng):
    tails = rng.uniform(0.1, 1, (low_draws, n)), rng.uniform(0, 0.1, (high_draws, n))
    return np.average([np.mean(np.log(t) ** 2, axis=0) for t in tails], axis=0, weights=[9, 1])


@right("13.8", no_start=("initial=1", "initial=0", "start"), future=(" / np.exp(0.05)", ""))
def lookback(z, strike):
    growth = np.cumprod(np.exp((0.05 - 0.045) / 12 + z * 0.3 / 12**0.5), axis=1)
    return (100 * growth.max(axis=1, initial=1) - strike).clip(0) / np.exp(0.05)


def _design(v, shift, strike, n, rng, strata=100):
    v = v / np.linalg.norm(v)
    basis = np.linalg.svd(v[None])[2][1:]
    w = stats.norm.ppf((np.arange(100 * n) % strata + rng.random(100 * n)) / strata, shift)
    z = np.outer(w, v) + rng.standard_normal((100 * n, 11)) @ basis
    x = lookback(z, strike) * stats.norm.pdf(w) / stats.norm.pdf(w, shift)
    return x.reshape(n, 100).mean(axis=1)


@right(
    "13.8", last_price=("np.arange(13.0, 1, -1), 0.3", "np.ones(12), 0"), low=("e, n=", "e + 2, n=")
)
def lookback_price(strike, n, rng):
    return _design(np.arange(13.0, 1, -1), 0.3, strike, n=n, rng=rng)


@right("13.8", shift_alone=("strata=100", "strata=1"), strata_alone=("3.1", "0"))
def far_lookback_price(strike, n, rng):
    return _design(1 - 0.5 ** np.arange(12, 0, -1), 3.1, strike, n, rng, strata=100)


@obvious("13.8", "lookback_price")
def equal_weights(strike, n, rng):
    return _design(np.ones(12), 0, strike, n, rng)


@obvious("13.8", "far_lookback_price")
def direction_of_the_asian_call(strike, n, rng):
    return _design(np.arange(12.0, 0, -1), 3, strike, n, rng)
