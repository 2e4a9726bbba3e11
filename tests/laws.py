"""Awkward laws that several test modules use."""

import numpy as np
from scipy import stats


class ZeroOrExponentialByCdf(stats.rv_continuous):
    """0 with chance 0.7, and else exponential."""

    def _cdf(self, y):
        return 1 - 0.3 * np.exp(-y)


class ZeroOrExponential(ZeroOrExponentialByCdf):
    def _pdf(self, y):
        return 0.3 * np.exp(-y)


class ParetoByCdf(stats.rv_continuous):
    def _cdf(self, y):
        return 1 - (1 + y) ** -2.0


OFTEN_ZERO, OFTEN_ZERO_BY_CDF = ZeroOrExponential(a=0)(), ZeroOrExponentialByCdf(a=0)()
EXPONENTIAL = stats.make_distribution(stats.expon)()
MIXTURE = stats.Mixture([EXPONENTIAL / 3, EXPONENTIAL / 7])
GAPPED = stats.rv_histogram(([3, 0, 0, 1, 0, 2], np.arange(7.0)), density=False)
