"""Each check accepts right answers, however written, and rejects wrong and lazy ones."""

import re

import pytest

from course_lib.check import CheckFailed
from tests import answers
from tests.answers import DRESSED, MESSAGES, MISTAKES, OBVIOUS, OTHER, PARTS, run

LEARNERS = {"06.3", "06.6", "07.5"}  # their replications share a slope or a shift
LOOPS = [
    part
    for part, (kind, before, test) in PARTS.items()
    if kind == "warm-up"
    and re.search(r"\.(has_mean|has_chance|follows)\(", test)
    and part[:4] not in LEARNERS
]


@pytest.mark.parametrize("part", PARTS)
def test_another_right_answer_passes(part):
    assert "✓" in run(part, OTHER[part])


@pytest.mark.parametrize("part", PARTS)
def test_a_list_and_a_column_pass(part):
    for dress in DRESSED.values():
        assert "✓" in run(part, dress=dress, hidden=False)


@pytest.mark.parametrize("part", LOOPS)
def test_a_plain_loop_passes(part):
    assert "✓" in run(part, dress=answers.one_at_a_time, hidden=False)


@pytest.mark.parametrize("part", PARTS)
def test_helpers_may_have_any_name(part):
    assert answers.with_hostile_names(part) == set()


@pytest.mark.parametrize("part", PARTS)
def test_mistakes_fail_the_visible_check(part):
    assert len(MISTAKES[part]) >= 2
    for name, mistake in MISTAKES[part].items():
        with pytest.raises(CheckFailed) as failure:
            run(part, mistake, hidden=False)
        assert MESSAGES[part, name] in str(failure.value), name
        # A wrong result, and not a broken edit, unless that is the point.
        assert MESSAGES[part, name] or "your code raised" not in str(failure.value), name


@pytest.mark.parametrize("noise", [0, 1e-4, 1e-2])
@pytest.mark.parametrize("part", PARTS)
def test_the_exact_value_is_no_answer(part, noise):
    with pytest.raises(CheckFailed):
        answers.run_lazily(part, noise)


@pytest.mark.parametrize("part", OBVIOUS)
def test_the_chapters_code_does_not_solve_a_problem(part):
    with pytest.raises(CheckFailed) as failure:
        run(part, OBVIOUS[part], hidden=False)
    assert "your code raised" not in str(failure.value)


def test_every_target_has_been_tried_with_the_obvious_method():
    targets = {
        part for part, (_, _, test) in PARTS.items() if re.search(r"\.(meets|scores)\(", test)
    }
    assert targets == set(OBVIOUS)


@pytest.mark.parametrize("part", [p for p in PARTS if PARTS[p][0] == "find the bug"])
def test_the_draft_does_not_pass_for_its_own_repair(part):
    name = part.split()[1]
    with pytest.raises(CheckFailed) as failure:
        run(part, (f"{name} = {name}_draft", {}), hidden=False)
    assert failure.value.cause and "your code raised" not in str(failure.value)
