"""A quick, seeded part of benchmarks/sweep.py."""

import numpy as np
import pytest

from benchmarks.sweep import CATALOGUE, outcomes

SLOW = {"ksone", "kstwo", "levy_stable", "studentized_range"}  # SciPy's densities take seconds
QUICK = [entry for entry in CATALOGUE if entry[0] not in SLOW]
CHOSEN = [QUICK[i] for i in np.random.default_rng(1).choice(len(QUICK), 40, replace=False)]


@pytest.mark.parametrize("entry", CHOSEN, ids=lambda entry: f"{entry[0]}-{entry[2]}")
def test_every_method_answers_rightly(entry):
    found = outcomes(*entry)
    assert found and [x for x in found if x.verdict not in ("right", "warned")] == []
