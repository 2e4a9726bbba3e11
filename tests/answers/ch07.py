import numpy as np
from scipy import optimize, special, stats

from course_lib import Estimate, adaptive
from tests.answers import obvious, right


@right("07.1", wrong_sign=("t / 2 - z", "-t / 2 - z"), unsquared=("payoff**2", "payoff"))
def second_moments(z, strike, thetas):
    t, payoff = thetas[:, None], (np.exp(z) - strike).clip(0)
    return np.exp(t * (t / 2 - z)) @ payoff**2 / z.size


@right(
    "07.2",
    gradient_step=("(1 + gap**2)", "(1 + 0 * gap)"),
    sum_for_mean=(" / z.size", "", "not a sum"),
    hessian=("(1 + gap**2)", "gap**2", "the 1 is missing"),
)
def newton_iterates(z, strike, tolerance):
    found = [0]
    while True:
        gap = found[-1] - z
        w = (np.exp(z) - strike).clip(0) ** 2 * np.exp((gap**2 - z**2) / 2) / z.size
        if -tolerance <= w @ gap <= tolerance:
            return found
        found += [found[-1] - w @ gap / (w @ (1 + gap**2))]


@right(
    "07.3",
    no_shift=("= theta + z", "= (theta := 0) + z"),
    wrong_sign=("-theta * y +", "-theta * y -"),
)
def adaptive_interval(strike, n, rng):
    z = rng.normal(size=n)
    squares = (np.exp(z) - strike).clip(0) ** 2
    theta = optimize.brentq(lambda t: (t - z) @ (squares * np.exp(-t * z)), 0, 6)
    y = theta + z
    x = (np.exp(y) - strike).clip(0) * np.exp(-theta * y + theta**2 / 2)
    return Estimate.from_samples(x).interval()


@right(
    "07.5",
    no_shift=(".shift", ".shift * 0"),
    fixed=("adaptive.gaussian_is(f, d, n, rng=rng).shift", "np.ones(d)"),
    no_weights=("* np.exp(ratio.sum(axis=1))", ""),
)
def average_call(d, sigma, strike, n, rng):
    def f(z):
        return (np.exp(sigma * z).sum(axis=1) / d - strike).clip(0)

    theta = adaptive.gaussian_is(f, d, n, rng=rng).shift
    y = rng.normal(theta, 1, (n, d))
    ratio = stats.norm.logpdf(y) - stats.norm.logpdf(y, theta)
    return f(y) * np.exp(ratio.sum(axis=1))


@right(
    "07.6",
    one_ratio=("(theta, start)", "(theta,)"),
    squared_first=("2 * np.log(values)", "np.log(values**2)"),
)
def log_second_moment(y, values, start, theta):
    ratios = sum(s @ s / 2 - y @ s for s in (theta, start))
    return special.logsumexp(2 * np.log(values) + ratios, b=1 / len(y))


@right(
    "07.7",
    unsquared=("2 * np.log", "np.log"),
    squared_first=("2 * np.log(values[keep])", "np.log(values[keep] ** 2)"),
)
def learn_shift(z, values):
    keep = values > 0
    logs = 2 * np.log(values[keep])
    return optimize.minimize_scalar(lambda t: t * t / 2 + special.logsumexp(logs - t * z[keep])).x


@right(
    "07.8", good_year=("+ rho", "- rho", "bad year"), unscaled=(" / (1 - rho) ** 0.5", "", "root")
)
def default_chance(z, p, rho):
    return special.ndtr((special.ndtri(p) + rho**0.5 * z) / (1 - rho) ** 0.5)


@right(
    "07.8", strict=("k - 1", "k", "includes k"), no_shift=("= 0.01 * np.argmax", "= 0 * np.argmax")
)
def many_defaults(m, k, p, rho, n, rng):
    def f(z):
        return special.bdtrc(k - 1, m, default_chance(z, p, rho))

    grid = 0.01 * np.arange(900)
    theta = 0.01 * np.argmax(f(grid) * np.exp(-(grid**2) / 2))
    y = rng.normal(theta, 0.9, n)
    return f(y) * stats.norm.pdf(y) / stats.norm.pdf(y, theta, 0.9)


@obvious("07.8", "many_defaults")
def shift_in_every_dimension(m, k, p, rho, n, rng):
    theta = np.r_[5.0, np.full(m, 0.6)]
    z = rng.standard_normal((n, m + 1))
    y = z + theta
    defaults = rho**0.5 * y[:, :1] + (1 - rho) ** 0.5 * y[:, 1:] > stats.norm.isf(p)
    return (defaults.sum(axis=1) >= k) * np.exp(-z @ theta - theta @ theta / 2)


@right(
    "07.8",
    strict=("law[:, x:]", "law[:, x + 1 :]", "includes x"),
    no_weight=(" * np.exp(-theta * y + theta**2 / 2)", ""),
)
def large_loss(sizes, p, rho, x, n, rng):
    def f(z):
        law = np.tile(np.eye(1, sizes.sum() + 1), (len(z), 1))
        for size, chance in zip(sizes, p, strict=True):
            q = default_chance(z[:, None], chance, rho)
            law = law + q * (np.roll(law, size, axis=1) - law)
        return law[:, x:].sum(axis=1)

    grid = np.linspace(0, 8, 81)
    theta = grid[np.argmax(f(grid) * np.exp(-(grid**2) / 2))]
    y = rng.normal(theta, 1, n)
    return f(y) * np.exp(-theta * y + theta**2 / 2)


@obvious("07.8", "large_loss")
def shift_the_economy_alone(sizes, p, rho, x, n, rng):
    y = rng.normal(4, 1, n)
    loss = (rng.random((n, len(p))) < default_chance(y[:, None], p, rho)) @ sizes
    return (loss >= x) * np.exp(8 - 4 * y)
