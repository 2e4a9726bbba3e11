import numpy as np

from tests.answers import right


@right("15.1", area=(" / (end - start)", "", "area"), from_zero=("(end - start)", "end", "window"))
def time_average(times, values, start, end):
    def area(t):
        return np.diff(values, prepend=0) @ np.maximum(t - times, 0)

    return (area(end) - area(start)) / (end - start)


@right("15.2", by_turns=("free.argmin()", "k % tills", "turns"), starts=("max(f", "t + max(f"))
def waits_in_line(arrivals, lengths, tills):
    free, waits = np.zeros(tills), []
    for k, t in enumerate(arrivals):
        till = free.argmin()
        waits.append(max(free[till] - t, 0))
        free[till] = t + waits[-1] + lengths[k]
    return waits


@right(
    "15.3", by_day=("-r]) / counts.mean()", "-r])", "Divide"), fixed=("[1, -r]", "[1, 0]", "random")
)
def mean_wait(totals, counts):
    r = totals.mean() / counts.mean()
    gradient = np.array([1, -r]) / counts.mean()
    return r, np.sqrt(abs(gradient @ np.cov(totals, counts) @ gradient) / len(counts))


@right("15.4", all_park=("< places:", "< 99:", "drive on"), short=("2 * rng", "rng", "between"))
def is_full(rate, places, n, rng):
    def day():
        parked = []
        for t in np.sort(rng.uniform(0, 8, rng.poisson(8 * rate))):
            parked = [leaves for leaves in parked if leaves > t]
            if len(parked) < places:
                parked.append(t + 2 * rng.random())
        return sum(leaves > 8 for leaves in parked) >= places

    return [day() for _ in range(n)]


@right("15.5", gone=("> t - now", "< t - now", "have left"), all_stay=("(0, 2)", "(9, 9)", "left"))
def inside(rate, t, n, rng):
    def count():
        now, total = 0, 0
        while (now := now + rng.exponential(1 / rate)) < t:
            total += rng.uniform(0, 2) > t - now
        return total

    return [count() for _ in range(n)]


@right("15.7", votes=("time + stay", "time + 1 + 0 * stay"), empty=("rate / total", "rate"))
def mean_present(rate, n, rng):
    present, area, time = rng.geometric(1 - rate, n) - 1, 0, np.zeros(n)
    while (going := time < 300).any():
        total = rate + (present > 0)
        stay = going / total
        area, time = area + present * stay, time + stay
        present = np.maximum(present + np.where(rng.random(n) < rate / total, 1, -1), 0)
    return area / time


@right("15.8", in_turn=("(not urgent[k], k)", "k", "first come"), last=("], k)", "], -k)"))
def priority_waits(arrivals, lengths, urgent):
    left, now, waits = list(range(len(arrivals))), 0, np.zeros(len(arrivals))
    while left:
        now = max(now, arrivals[left[0]])
        k = min((k for k in left[:60] if arrivals[k] <= now), key=lambda k: (not urgent[k], k))
        left.remove(k)
        waits[k], now = now - arrivals[k], now + lengths[k]
    return waits


@right("15.8", swapped=("(0, 1)]", "(1, 0)]", "first"), equal=("kinds == 0)", "kinds < 2)"))
def class_waits(rates, patients, rng):
    kinds = rng.choice(2, patients, p=np.divide(rates, sum(rates)))
    arrivals = np.sort(rng.uniform(0, patients / sum(rates), patients))
    waits = priority_waits(arrivals, np.where(kinds, rng.exponential(2, patients), 1), kinds == 0)
    return [waits[kinds == kind].mean() for kind in (0, 1)]


@right(
    "15.8", in_turn=("(not urgent[k], k)", "k"), stays=("return leaves", "return leaves - arrivals")
)
def leaving_times(arrivals, lengths, urgent):
    needs, now, leaves = dict(enumerate(lengths)), 0, np.zeros(len(arrivals))
    while needs:
        now = max(now, arrivals[min(needs)])
        k = min((k for k in needs if arrivals[k] <= now), key=lambda k: (not urgent[k], k))
        step = min([needs[k], *(arrivals[arrivals > now] - now)])
        now, needs[k] = now + step, needs[k] - step
        if needs[k] < 1e-12:
            leaves[k] = now
            del needs[k]
    return leaves
