"""What the instructor reads at the end: the overrides, and how each exercise went."""

from collections import Counter
from collections.abc import Iterator

from course_lib.classroom.grading.marks.gradebook import Row
from course_lib.classroom.grading.marks.table import shown
from course_lib.classroom.homework.catalogue import Exercise


def overrides(rows: list[Row]) -> Iterator[str]:
    """A mark for something that only awaited one overrides nothing, unless the answer changed."""
    lines = []
    for row in rows:
        for label, automatic in row.by_hand.items():
            if automatic is not None or label in row.outdated:
                line = f"  {row.student}, {label}: {shown(row.scores[label])}"
                line += f" instead of {shown(automatic)}" * (automatic is not None)
                lines.append(line + ", given for an earlier answer" * (label in row.outdated))
        lines += [f"  {row.student}: a penalty of {row.penalty:g}"] * bool(row.penalty)
    if lines:
        yield "\nSet by hand (to undo one, empty its cell in the table):"
        yield from lines


def by_exercise(
    exercises: list[Exercise], rows: list[Row], causes: dict[str, Counter[str]]
) -> Iterator[str]:
    yield "\nFull marks, and the commonest diagnoses:"
    rows = [row for row in rows if not row.is_absent]
    for exercise in exercises:
        marked = [s for row in rows if (s := row.scores[exercise.id]) is not None]
        passed, waiting = sum(s >= exercise.points for s in marked), len(rows) - len(marked)
        rate = [f"{passed} of {len(marked)} ({passed / len(marked):.0%})"] if marked else []
        rate += [f"{waiting} awaiting a mark"] * bool(waiting)
        yield f"  {exercise.id:6} {exercise.title:42} {', '.join(rate)}"
        counts = causes.get(exercise.id, Counter())
        for cause, count in Counter({k: n for k, n in counts.items() if k}).most_common(3):
            yield f"{count:11}  {' '.join(cause.split())[:200]}"
        if counts[""]:
            yield f"{counts['']:11}  failed without a diagnosis"
