import math

import numpy as np

from course_lib.generators import LCG, spectral_test
from tests.answers import obvious, right


@right("01.1", counts_the_lead_in=("[m:]", ""), forgets_c=(" + c", ""))
def period(m, a, c, seed):
    states = [seed]
    for _ in range(2 * m):
        states.append((a * states[-1] + c) % m)
    return np.unique(states[m:]).size


@right(
    "01.2", pairs=("counts - 1", "counts * (counts - 1) / 2"), cells=("counts - 1", "counts > 1")
)
def count_collisions(points, divisions):
    _, counts = np.unique(points * divisions // 1, axis=0, return_counts=True)
    return np.sum(counts - 1)


@right("01.3", k_times_c=("(power - 1) // (a - 1)", "k"), one_step_short=("(a, k,", "(a, k - 1,"))
def jump_ahead(m, a, c, x, k):
    power = pow(a, k, m * (a - 1))
    return (power * x + c * ((power - 1) // (a - 1))) % m


@right("01.5", any_period=("== m - 1", "> 0"), best_dimension=("min(merits)", "max(merits)"))
def best_merit(m, max_dim):
    scores = []
    for a in range(2, m):
        if len(set(LCG(m, a).states(m))) == m - 1:
            merits = [spectral_test(m, a, d + 1).merit for d in range(1, max_dim)]
            scores.append(min(merits))
    return sorted(scores)[-1]


@right(
    "01.6", low_bits=("states >> 16", "states", "alternates"), from_zero=("+ 2 >=", ">=", "1 to 6")
)
def high_throws(states, total):
    return ((states >> 16) % 6).reshape(-1, 2).sum(axis=1) + 2 >= total


@right(
    "01.7", unreduced=("* states[1]) % m", "* states[1])"), swapped=("[a, c]", "[c, a]", "first")
)
def constants(states, m):
    a = (states[2] - states[1]) * pow(states[1] - states[0], m - 2, m) % m
    c = (states[2] - a * states[1]) % m
    return [a, c]


@right(
    "01.7",
    one_multiple=("range(20)", "range(1)"),
    largest=("return g", "return max(x) + 1", "below"),
)
def modulus(states):
    x, g = states, 0
    for i in range(20):
        g = math.gcd(g, (x[i + 1] - x[i]) * (x[i + 3] - x[i + 2]) - (x[i + 2] - x[i + 1]) ** 2)
    return g


@right(
    "01.7",
    too_soon=("m >= 2**31", "len(x) < 5", "multiple"),
    wasteful=("range(3)", "range(9)", "target"),
)
def predict(observe):
    x, m = [observe() for _ in range(3)], 0
    while not m or m >= 2**31:
        x.append(observe())
        m = math.gcd(m, (x[-3] - x[-4]) * (x[-1] - x[-2]) - (x[-2] - x[-3]) ** 2)
        for factor in (2, 3, 5, 7, 11, 13):
            while m % factor == 0:
                m //= factor
    return (x[-1] + (x[-1] - x[-2]) ** 2 * pow(x[-2] - x[-3], m - 2, m)) % m


@obvious("01.7", "predict")
def look_for_long(observe):
    x = [observe() for _ in range(25)]
    a, c = constants(x[:3], m := modulus(x))
    return (a * x[-1] + c) % m
