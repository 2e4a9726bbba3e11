"""Are the exercises' checks fair, whatever their seed?"""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from course_lib.check import CheckFailed, call
from tests.answers import DRESSED, MISTAKES, OBVIOUS, OTHER, PARTS, run, run_lazily

SEEDS = {"right": 8, "unusual": 1, "mistake": 2, "lazy": 2, "obvious": 2}
DUE_TO_PASS = ("right", "unusual")


def _trials(part: str) -> dict[str, list[Callable[[], Any]]]:
    visible = partial(run, part, hidden=False)
    return {
        "right": [partial(run, part), partial(run, part, OTHER[part])],
        "unusual": [partial(visible, dress=dress) for dress in DRESSED.values()],
        "mistake": [partial(visible, mistake) for mistake in MISTAKES[part].values()],
        "lazy": [partial(run_lazily, part, noise) for noise in (0, 1e-4, 1e-2)],
        "obvious": [partial(visible, OBVIOUS[part])] if part in OBVIOUS else [],
    }


def _measure(part: str) -> Counter[tuple[str, bool]]:
    """How often each kind of answer got its due verdict. A check without chance is run once."""
    verdicts: Counter[tuple[str, bool]] = Counter()
    is_random = any(word in PARTS[part][1][-1] + PARTS[part][2] for word in ("rng", "random"))
    for kind, trials in _trials(part).items():
        for call.SEED in range(1, 1 + (SEEDS[kind] if is_random else 1)):
            for trial in trials:
                try:
                    trial()
                    message = ""
                except CheckFailed as failure:
                    message = str(failure)
                is_due = (not message) == (kind in DUE_TO_PASS)
                verdicts[kind, is_due] += 1
                if not is_due:
                    print(f"{part}, {kind}, seed {call.SEED}: {message or 'passed'}", flush=True)
    return verdicts


def main() -> None:
    with ProcessPoolExecutor() as pool:
        total: Counter[tuple[str, bool]] = sum(pool.map(_measure, PARTS), Counter())
    print(f"{len(PARTS)} checks")
    for kind in SEEDS:
        due, runs = total[kind, True], total[kind, True] + total[kind, False]
        print(f"{kind}: {due:,} of {runs:,} {'passed' if kind in DUE_TO_PASS else 'failed'}")
