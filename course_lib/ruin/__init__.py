"""The probability that an insurer is ever ruined, and its derivative (chapters 05 and 10 to 12).

==========================  ========  ===========  ======================================
Method                      Interest  Heavy tails  Best for
==========================  ========  ===========  ======================================
`exact`                     yes       yes          checking the others
`by_twisting`               yes       no           light tails and any reserve
`by_conditioning`           no        yes          heavy tails and any reserve
`by_convolution`            no        yes          ruin that is not rare
`by_regeneration`           yes       yes          anything that is not rare
`by_batch_means`            yes       yes          the same, from a fixed number of claims
`derivative_by_score`       twisted   untwisted    simplicity
`derivative_by_phantoms`    no        no           light tails and any reserve
`derivative_by_storage`     yes       yes          anything that is not rare
==========================  ========  ===========  ======================================
"""

from course_lib.ruin.claims_file import read_claims
from course_lib.ruin.geometric import by_conditioning, by_convolution
from course_lib.ruin.ladder import ladder_heights
from course_lib.ruin.long_run import by_batch_means, by_regeneration, derivative_by_storage
from course_lib.ruin.model import RiskModel, adjustment_coefficient
from course_lib.ruin.numerical import exact, exact_derivative
from course_lib.ruin.score import derivative_by_score
from course_lib.ruin.surplus import by_twisting, derivative_by_phantoms

__all__ = [
    "RiskModel",
    "adjustment_coefficient",
    "by_batch_means",
    "by_conditioning",
    "by_convolution",
    "by_regeneration",
    "by_twisting",
    "derivative_by_phantoms",
    "derivative_by_score",
    "derivative_by_storage",
    "exact",
    "exact_derivative",
    "ladder_heights",
    "read_claims",
]
