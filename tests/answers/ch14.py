import numpy as np
from scipy import stats

from tests.answers import obvious, right


@right("14.1", unweighted=("weights * ", "", "missing"), strict=(">=", ">", "includes"))
def next_means(y, weights, scores, level):
    return np.average(y, axis=0, weights=weights * (scores >= level))


@right("14.2", more_than=("k - 2", "k - 1"), joint=(" / stats.poisson_binom(p).sf(k - 1)", ""))
def ideal_coins(p, k):
    others = [stats.poisson_binom(np.delete(p, j)).sf(k - 2) for j in range(len(p))]
    return p * others / stats.poisson_binom(p).sf(k - 1)


@right("14.3", moment=(" - 1", "", "Subtract"), counts=("(effort * p) ** 2", "effort * p"))
def run_variance(chances, effort):
    return np.prod([stats.binom(effort, p).moment(2) / ((effort * p) ** 2) for p in chances]) - 1


@right("14.4", short=("(n, m)", "(n, m - 1)", "m stages"), averaged=(".prod(", ".mean("))
def worn_out(p, m, effort, n, rng):
    return (rng.binomial(effort, p, (n, m)) / effort).prod(axis=1)


@right(
    "14.5", short=("(1, K)", "(1, K - 1)", "last level"), no_return=("alive > 0", "alive >= low")
)
def split_runs(p, K, effort, n, rng):
    runs = np.ones(n)
    for low in range(1, K):
        alive, owner, through = np.full(n * effort, low), np.arange(n * effort) % n, np.zeros(n)
        while len(alive):
            alive = alive + 2 * (rng.random(len(alive)) < p) - 1
            through += np.bincount(owner[alive > low], minlength=n)
            going = (alive > 0) & (alive <= low)
            alive, owner = alive[going], owner[going]
        runs *= through / effort
    return runs


@right("14.7", on_the_line=("x[x > 0]", "[level]", "arrived"), best=("x[x > 0]", "[x.max()]"))
def burst_overflow(p, K, effort, n, rng):
    def run():
        x, product = np.ones(effort, int), 1
        for level in range(4, K + 1, 4):
            while (going := (x > 0) & (x < level)).any():
                x = x + going * (4 * (rng.random(effort) < p) - 1)
            product *= np.mean(x > 0)
            x = np.resize(rng.permutation(x[x > 0]), effort)
        return product

    return [run() for _ in range(n)]


@right("14.8", one_way=("(a, b + c)", "(a, a)", "both"), no_bridge=("T\n", "T\n    c = 99\n"))
def quickest(y):
    a, b, c, d, e = y.T
    return np.minimum(np.minimum(a, b + c) + d, np.minimum(b, a + c) + e)


def _stretched(means, proposal, x, n, rng):
    y = rng.exponential(proposal, (n, 5))
    ratios = stats.expon.pdf(y, scale=means) / stats.expon.pdf(y, scale=proposal)
    return (quickest(y) > x) * ratios.prod(axis=1)


@right("14.8", always_at_s=("means > np.median(means)", "np.arange(5) < 2"), far=("0.9", "9"))
def slow_message(means, x, n, rng):
    return _stretched(means, means + 0.9 * x * (means > np.median(means)), x, n, rng)


@right("14.8", unweighted=("* weight", ""), no_bridge=("c + ", "99 + "))
def two_bottlenecks(means, x, n, rng):
    """The first link to arrive and its time, and then the links into T by conditioning."""
    rate = 1 / means[0] + 1 / means[1]
    first = rng.exponential(x / 2, n)
    weight = stats.expon.pdf(first, scale=1 / rate) / stats.expon.pdf(first, scale=x / 2)
    is_a = rng.random(n) < 1 / means[0] / rate
    a, b = (first + rng.exponential(means[k], n) * (is_a == k) for k in (0, 1))
    c = rng.exponential(means[2], n)
    left = x - np.array([np.minimum(a, c + b), np.minimum(b, c + a)])
    return np.exp(-(1 / means[3:]) @ left.clip(0)) * weight


@obvious("14.8", "slow_message")
def all_links_alike(means, x, n, rng):
    return _stretched(means, 4 * means, x, n, rng)


@obvious("14.8", "two_bottlenecks")
def the_best_five_means(means, x, n, rng):
    return _stretched(means, means + x / 2 * np.array([1, 1, 0, 1, 1]), x, n, rng)
