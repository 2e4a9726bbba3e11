import numpy as np
from scipy import special

from tests.answers import obvious, right


@right("09.1", one_step=("range(300)", "range(1)"), cost_of_the_state=("(c + mu)", "(c.T + mu)"))
def total_costs(P, c):
    mu = np.zeros(len(P))
    for _ in range(300):
        mu = np.where(P.diagonal() == 1, 0, np.sum(P * (c + mu), axis=1))
    return mu


@right("09.2", cost_forgotten=("c[i] + guess", "guess"), guess_here=("+ guess", "+ guess[i]"))
def guided_kernel(P, c, guess):
    rows = [P[i] * (c[i] + guess) for i in range(len(P))]
    return [row / sum(row) if any(row) else old for row, old in zip(rows, P, strict=True)]


@right(
    "09.3",
    last_ratio_only=("weight * P", "P"),
    after_the_move=("weight * c[i, j]", "weight * c[j, j]", "after the move"),
    final_weight=("return total", "return weight * plain"),
)
def weighted_costs(P, c, Q, start, n, rng):
    i, weight, total, plain = np.full(n, start), 1, 0, 0
    while (live := P[i, i] != 1).any():
        j = (rng.random((n, 1)) > Q[i].cumsum(axis=1)).sum(axis=1)
        weight = weight * P[i, j] / Q[i, j]
        total, plain, i = total + live * weight * c[i, j], plain + live * c[i, j], j
    return total


@right(
    "09.5",
    fixed_tilt=("up / (up + down)", "k / m + 0 * up"),
    tails_unweighted=("(1 - p) / (1 - q)", "1"),
)
def many_heads(m, k, p, n, rng):
    j, weight = np.full(n, k), np.ones(n)
    for r in reversed(range(m)):
        up, down = special.comb(r, j - 1), (1 - p) * special.comb(r, j)
        q = up / (up + down)
        heads = (rng.random(n) < q) & (j > 0)
        weight *= np.where(j == 0, 1, np.where(heads, p / q, (1 - p) / (1 - q)))
        j -= heads
    return weight * (j == 0)


@right("09.6", barred=("0 < i", "2 < i", "still 0"), one_step=("K - 3", "K - 2"))
def reach_top(p, K, n, rng):
    values = []
    for _ in range(n):
        i = 3
        while 0 < i < K:
            i += 1 if rng.random() > p else -1
        values.append((i == K) * (p / (1 - p)) ** (K - 3))
    return values


@right("09.7", many=("j == first", "True", "one mechanic"), last=("min(", "max(", "lowest"))
def next_change(broken, rates):
    first = min(np.flatnonzero(broken))
    speeds = [1.0 * (j == first) if broken[j] else rates[j] for j in range(8)]
    return [speed / sum(speeds) for speed in speeds]


@right(
    "09.7",
    zero=("return chance", "return chance * broken[:7].any()", "zero"),
    blind=("rates[j] / (", "rates.mean() / (", "target"),
)
def rare_guess(broken, rates, k):
    """The exact probability of getting there with no repair."""
    if broken.sum() == k:
        return 1
    chance = sum(
        rates[j] / (1 + rates[~broken].sum()) * rare_guess(broken | (np.arange(8) == j), rates, k)
        for j in np.flatnonzero(~broken)
    )
    return chance


@obvious("09.7", "rare_guess")
def one_kind_at_a_time(broken, rates, k):
    r = k - broken.sum()
    return special.factorial(r) * np.sum(rates[~broken] ** r)


@right(
    "09.7",
    flat=("return np", "return 1 or np", "target"),
    no_repairs=("1 - up", "1e-9 + 0 * up", "target"),
)
def busy_guess(broken, rates, k):
    speed = rates.mean() * (8 - np.arange(1, k))
    up = speed / (1 + speed)
    down = 1 - up
    step = np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    return np.linalg.solve(np.eye(k - 1) - step, np.eye(k - 1)[-1] * up)[broken.sum() - 1]


@obvious("09.7", "busy_guess")
def straight_paths(broken, rates, k):
    r = k - broken.sum()
    return special.factorial(r) * np.poly(-rates[~broken])[r]
