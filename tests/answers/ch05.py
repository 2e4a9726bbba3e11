import numpy as np
from scipy import special

from tests.answers import obvious, right


@right("05.1", wrong_sign=("+ theta", "- theta"), unnormalised=("special.softmax", "np.exp"))
def twisted_table(values, probabilities, theta):
    return special.softmax(np.log(probabilities) + theta * values)


@right("05.2", errors_add=("np.hypot(a, b)", "(a + b)"), no_root_n=(" / np.sqrt(x.size)", ""))
def overflow_time(lengths, weights):
    a, b = (x.std(ddof=1) / np.sqrt(x.size) / x.mean() for x in (lengths, weights))
    return np.array([1, np.hypot(a, b)]) * lengths.mean() / weights.mean()


@right(
    "05.3",
    rate_forgotten=("rate * (", "1 * ("),
    scale_as_rate=("scale * t", "t / scale"),
    typo=("premium * t", "premuim * t", "at the line: low, high"),
)
def gamma_root(shape, scale, rate, premium):
    low, high = 0, 1 / scale
    for _ in range(60):
        t = (low + high) / 2
        low, high = (t, high) if rate * ((1 - scale * t) ** -shape - 1) < premium * t else (low, t)
    return t


@right(
    "05.4",
    no_overshoot=("(reserve - u)", "-u"),
    deficit_only=("(reserve - u)", "reserve", "overshoot alone"),
    rate_for_scale=(
        "rng.exponential(size=n) / (rate + theta * premium)",
        "rng.exponential(rate + theta * premium, n)",
        "takes the mean",
    ),
)
def gamma_ruin(shape, scale, rate, premium, theta, u, n, rng):
    reserve = np.full(n, float(u))
    while (alive := reserve >= 0).any():
        gain = premium * rng.exponential(size=n) / (rate + theta * premium)
        reserve += alive * (gain - rng.gamma(shape, size=n) / (1 / scale - theta))
    return np.exp(theta * (reserve - u))


@right(
    "05.6",
    rates_swapped=("= nu + special.lambertw(-nu * np.exp(-nu)).real", "= nu - 1"),
    no_overshoot=("level + overshoot", "level + 0 * overshoot"),
)
def train_waits(nu, level, n, rng):
    theta = nu + special.lambertw(-nu * np.exp(-nu)).real
    overshoot = rng.exponential(1 / (nu - theta), n)  # a twisted service has no memory
    return np.exp(-theta * (level + overshoot))


@right(
    "05.7",
    no_overshoot=("level + rng.exponential(1 / lam, n)", "level + 0 * rng.random(n)"),
    rate=("(1 / lam, n)", "(1 / nu, n)"),
)
def long_wait(lam, nu, level, n, rng):
    return np.exp((lam - nu) * (level + rng.exponential(1 / lam, n)))


@right(
    "05.8",
    from_zero=("first + 1", "first", "tested too"),
    inverted=("p1 / p0, (1 - p1) / (1 - p0)", "p0 / p1, (1 - p0) / (1 - p1)"),
)
def inspect_batch(items, p0, p1, a, b):
    totals = np.log(np.where(items, p1 / p0, (1 - p1) / (1 - p0))).cumsum()
    first = np.argmax((totals >= b) | (totals <= -a))
    return first + 1, totals[first] >= b


@right(
    "05.8",
    no_overshoot=("-total", "-b", "overshoot"),
    all_count=("(total >= b) * ", "", "count as 0"),
)
def false_alarm(p0, p1, a, b, n, rng):
    steps, values = np.log([(1 - p1) / (1 - p0), p1 / p0]).tolist(), []
    for _ in range(n):
        total = 0
        while -a < total < b:
            total += steps[rng.random() < p1]
        values.append((total >= b) * np.exp(-total))
    return values


@obvious("05.8", "false_alarm")
def twisted_ruin_ignores_the_floor(p0, p1, a, b, n, rng):
    steps = np.where(rng.random((n, 300)) < p1, np.log(p1 / p0), np.log((1 - p1) / (1 - p0)))
    totals = steps.cumsum(axis=1)
    return np.exp(-totals[range(n), np.argmax(totals >= b, axis=1)])


@right("05.8", unweighted=("weight * p1", "weight"), true_chance=("weight * p1", "weight * p0"))
def hasty_false_alarm(p0, p1, a, b, n, rng):
    down, up, values = np.log((1 - p1) / (1 - p0)), np.log(p1 / p0), []
    for _ in range(n):
        total, weight = 0, 1
        while total < b:
            if total + down <= -a:
                total, weight = total + up, weight * p1
            else:
                total += up if rng.random() < p1 else down
        values.append(weight * np.exp(-total))
    return values


@obvious("05.8", "hasty_false_alarm")
def the_twist_alone(p0, p1, a, b, n, rng):
    return false_alarm(p0, p1, a, b, n, rng)
