"""The interactive labs. Each function returns a `Lab`, which a notebook shows as its output."""

import sys

from course_lib.labs.adaptive_gaussian_is import adaptive_histograms, asian_drift, newton_steps
from course_lib.labs.conditional_monte_carlo import bank_day, conditional_sum, network_cut
from course_lib.labs.discrete_events import event_list, staffing, warm_up
from course_lib.labs.heavy_tails import heavy_tail_error, paths_to_ruin, reserve_calculator
from course_lib.labs.importance_sampling import binomial_tilt, exponential_proposal, gaussian_shift
from course_lib.labs.inversion import continuous_inversion, discrete_inversion, rejection_envelope
from course_lib.labs.lundberg_twisting import (
    buffer_overflow,
    lundberg_equation,
    twist_error,
    twisted_paths,
)
from course_lib.labs.machinery import canvas, controls, drawing
from course_lib.labs.machinery import lab as base
from course_lib.labs.machinery.lab import Lab
from course_lib.labs.monte_carlo import (
    activity_network,
    common_numbers,
    interval_coverage,
    running_mean,
)
from course_lib.labs.network_drawing import draw_network
from course_lib.labs.quasi_monte_carlo import convergence_rates, net_boxes, point_sets, random_shift
from course_lib.labs.random_numbers import collision_p_values, lcg_lattice, randu_planes
from course_lib.labs.ruin_three_ways import batch_length, ruin_race, surplus_and_store
from course_lib.labs.sensitivities import derivative_race, difference_step, phantom_path
from course_lib.labs.splitting_and_cross_entropy import (
    cross_entropy_rounds,
    split_paths,
    splitting_levels,
)
from course_lib.labs.start_here import hash_collisions
from course_lib.labs.stratification import antithetic_pairs, strata_allocation, stratified_direction
from course_lib.labs.zero_variance import approximation_error, chain_kernels, variance_and_work

# The names under which people's own labs import the machinery since the first release.
_MOVED = {"base": base, "canvas": canvas, "controls": controls, "drawing": drawing}
sys.modules.update({f"{__name__}.{name}": module for name, module in _MOVED.items()})

__all__ = [
    "Lab",
    "activity_network",
    "adaptive_histograms",
    "antithetic_pairs",
    "approximation_error",
    "asian_drift",
    "bank_day",
    "batch_length",
    "binomial_tilt",
    "buffer_overflow",
    "chain_kernels",
    "collision_p_values",
    "common_numbers",
    "conditional_sum",
    "continuous_inversion",
    "convergence_rates",
    "cross_entropy_rounds",
    "derivative_race",
    "difference_step",
    "discrete_inversion",
    "draw_network",
    "event_list",
    "exponential_proposal",
    "gaussian_shift",
    "hash_collisions",
    "heavy_tail_error",
    "interval_coverage",
    "lcg_lattice",
    "lundberg_equation",
    "net_boxes",
    "network_cut",
    "newton_steps",
    "paths_to_ruin",
    "phantom_path",
    "point_sets",
    "random_shift",
    "randu_planes",
    "rejection_envelope",
    "reserve_calculator",
    "ruin_race",
    "running_mean",
    "split_paths",
    "splitting_levels",
    "staffing",
    "strata_allocation",
    "stratified_direction",
    "surplus_and_store",
    "twist_error",
    "twisted_paths",
    "variance_and_work",
    "warm_up",
]
