"""The insurer."""

from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from course_lib import _arguments as arg
from course_lib import twisting
from course_lib._arguments import Law, Seed
from course_lib._laws import CheckedLaw, as_law


def claim_law(claims: Law) -> CheckedLaw:
    law = as_law("claims", claims)
    low, high = law.support()
    if low < 0 or high <= 0:
        raise ValueError(f"claims must be at least 0, and not all 0, but run from {low:g}")
    return law


@dataclass(frozen=True)
class RiskModel:
    """Claims arrive as a Poisson process, and a reserve x grows at the rate premium + interest * x.

    Parameters
    ----------
    claims : a SciPy law with no negative values, an array of observed claims, or a constant
    rate : the mean number of claims per unit of time
    premium : the income per unit of time
    interest : the continuously compounded rate that the reserve earns

    Examples
    --------
    >>> RiskModel([1, 1, 4], rate=1, premium=2.5).load
    0.8
    """

    claims: Law
    rate: float
    premium: float
    interest: float = 0.0
    law: CheckedLaw = field(init=False, repr=False, compare=False)  # the claims, converted

    def __post_init__(self) -> None:
        object.__setattr__(self, "law", claim_law(self.claims))
        object.__setattr__(self, "claims", self.law.public)
        for name in ("rate", "premium"):
            object.__setattr__(self, name, arg.positive(name, getattr(self, name)))
        object.__setattr__(self, "interest", arg.number("interest", self.interest, low=0))

    @property
    def load(self) -> float:
        """The expected claims as a share of the premium. Without interest, this is psi(0)."""
        return self.rate * self.law.mean() / self.premium


def has_loading(model: RiskModel) -> bool:
    """Whether the premium is above the expected claims, by more than the error of their mean."""
    return model.load < 1 - 1e-11


def require_loading(model: RiskModel) -> None:
    if model.load == np.inf:
        raise ValueError(
            "premium must be above the expected claims, but their mean is infinite. Without "
            "interest, ruin is certain"
        )
    if not has_loading(model):
        raise ValueError(
            f"premium must be above the expected claims, {model.load * model.premium:g} per unit "
            f"of time, not {model.premium:g}. Otherwise, without interest, ruin is certain"
        )


def require_no_interest(model: RiskModel, method: str, instead: str) -> None:
    if model.interest:
        raise ValueError(f"{method} does not cover interest: use {instead}")


def require_light_tail(model: RiskModel, instead: str) -> None:
    if model.law.is_heavy():
        raise ValueError(
            "the claims have a heavy tail, so Lundberg's equation has no root and they cannot be "
            f"twisted: use {instead}"
        )


def checked(
    model: RiskModel, u: float, n: int, rng: Seed
) -> tuple[float, int, np.random.Generator]:
    """The arguments that every estimator takes."""
    if not model.interest:
        require_loading(model)
    model.law.require_known(arg.number("u", u, low=0))
    return float(u), arg.sample_size(n), arg.generator(rng)


def income(model: RiskModel) -> CheckedLaw:
    """The law of the premiums between two claims."""
    return as_law("income", stats.expon(scale=model.premium / model.rate))


def adjustment_coefficient(model: RiskModel) -> float:
    """The root theta > 0 of rate * (M(theta) - 1) = premium * theta. Interest plays no part.

    Examples
    --------
    >>> round(adjustment_coefficient(RiskModel(stats.expon(scale=2), rate=1, premium=5)), 9)
    0.3
    """
    require_loading(model)
    require_light_tail(model, "ruin.by_conditioning")
    return twisting.lundberg_root(model.law, minus=income(model))
