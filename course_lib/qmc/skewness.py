"""Notice replications that are too skewed for Student's interval.

With even points, most of an integrand's variation cancels. What is left may hinge on how near one
point falls to a peak. Then a few replications are large and most are low, and a run that happens to
have no large one looks both tidy and precise. So their own skewness is no guide; the values are.
"""

import numpy as np
from scipy import stats

from course_lib._arguments import Array


class Peak:
    """The largest values of an integrand: of each replication, and of them all."""

    def __init__(self, replications: int, n: int) -> None:
        self.highest = np.full(replications, -np.inf)
        self.top = np.full(min(256, replications * n // 8 + 1), -np.inf)

    def add(self, replication: int, values: Array) -> None:
        self.highest[replication] = max(self.highest[replication], values.max())
        self.top = np.sort(np.append(self.top, values[values > self.top[0]]))[-len(self.top) :]

    def skewness(self, means: Array) -> float:
        """Roughly, the skewness that this peak gives to the means."""
        excess = self.top[self.top > self.top[0]] - self.top[0]
        if len(excess) < 16 or not np.ptp(excess) or not np.ptp(self.highest):
            return 0.0  # it is flat on top
        # The shape of a generalised Pareto law for the excesses, from their first two L-moments.
        first, second = stats.lmoment(excess / excess[-1], [1, 2])
        shape = max(2 - first / second, -0.15)
        # An exponential peak, of shape 0, has skewness 2. The rest of the curve is from trials.
        own = 2 + 9 * shape + 30 * shape**2
        # A term of a sum passes on its skewness as the cube of its correlation with the sum.
        correlation = np.corrcoef(self.highest / excess[-1], means / np.ptp(means))[0, 1]
        return float(own * max(correlation, 0) ** 3)
