"""Give each hand-in its student: one row for each, whichever download they come in."""

import hashlib
from collections import defaultdict
from collections.abc import Callable

from course_lib.classroom.files import UserError, legal_name
from course_lib.classroom.grading.intake.attempts import Student
from course_lib.classroom.grading.intake.layout import HandIn
from course_lib.classroom.grading.intake.names import Sender, spellings, squashed
from course_lib.classroom.grading.intake.roster import Roster


def free_row(sender: Sender, taken: set[str]) -> str:
    """A name for a new row. `taken` is casefolded, as some file systems ignore case."""
    tag = hashlib.sha256(ascii(sender).encode()).hexdigest()
    names = [sender.row, legal_name(sender.with_id), *(f"{sender.row}_{tag[:k]}" for k in (4, 12))]
    return next(name for name in names if name.casefold() not in taken)


def _is_alike(a: Sender, b: Sender) -> bool:
    if "Canvas" in (a.system, b.system):  # which puts the family name first
        return bool(spellings(a.name) & spellings(b.name))
    return squashed(a.name) == squashed(b.name) != ""


def _can_be(sender: Sender, student: Student) -> bool:
    """Two ids in one system are two people, and what has no name is nobody else's."""
    systems = {s.system for s in student.senders}
    return sender.system not in systems - {""} and "unnamed" not in systems | {sender.system}


def _met_before(sender: Sender, students: list[Student]) -> Student | None:
    for student in students:
        if sender == Sender(student.name, "row") or any(
            s == sender or s.id and (s.system, s.id) == (sender.system, sender.id)
            for s in student.senders
        ):
            return student
    return None


def _by_id(sender: Sender, students: list[Student], roster: Roster | None) -> list[Student]:
    """One side has the id in its name, as in NAME_1234, or the roster has one line for both."""
    if sender.id:
        found = [s for s in students if Sender(sender.with_id) in s.senders]
    else:
        found = [s for s in students if sender.name in (x.with_id for x in s.senders if x.id)]
    if not found and roster and len(line := roster.find(sender)) == 1:
        found = [s for s in students if roster.find(*s.senders) == line]
    return found


def _by_name(sender: Sender, student: Student) -> bool:
    """Among names that people typed, a small difference may be all that tells two apart."""
    if not student.attempts and student.senders == [Sender(student.name)]:  # it is only a row
        return (
            legal_name(student.name) == sender.row
            or bool(sender.id)
            and _is_alike(sender, student.senders[0])
        )
    return any(_is_alike(sender, s) for s in student.senders if sender.system or s.system)


def identify(
    hand_ins: list[HandIn],
    known: list[Student],
    roster: Roster | None,
    wrote: Callable[[Student, HandIn], bool],
) -> list[tuple[Student, HandIn]]:
    """Nothing is recorded here, so that a doubt can still stop everything.

    `wrote` tells whether a hand-in holds the very answers that an earlier version graded.
    """
    students, pairs = list(known), []
    everybody = {h.sender for h in hand_ins} | {x for s in known for x in s.senders}
    everybody |= {line.sender for line in roster.lines} if roster else set()

    def newcomer(sender: Sender, hand_in: HandIn) -> Student:
        possible = [student for student in students if _can_be(sender, student)]
        if not (found := _by_id(sender, possible, roster)):
            if roster and len(roster.find(sender)) == 1:  # whoever has another line is another
                possible = [s for s in possible if len(roster.find(*s.senders)) != 1]
            found = [student for student in possible if _by_name(sender, student)]
            rivals = (s for s in everybody if s.system == sender.system and s.id != sender.id)
            if found and any(_is_alike(rival, sender) for rival in rivals):
                found = [student for student in found if wrote(student, hand_in)]
        if len(found) > 1 and not sender.system:
            names = " or ".join(f"{s.senders[0].with_id}.ipynb" for s in found)
            raise UserError(f"{hand_in.place} could be two students'. Rename it {names}.")
        # An earlier version may have taken a folder's name for the student's.
        found = found or [s for s in known if not s.senders and wrote(s, hand_in)]
        if len(found) != 1:
            students.append(Student(free_row(sender, {s.name.casefold() for s in students})))
            return students[-1]
        is_sure = sender.with_id in (s.with_id for s in found[0].senders)
        if not (is_sure or wrote(found[0], hand_in)):
            found[0].notes.append(f"{hand_in.place} was taken to be this student's")
        return found[0]

    for hand_in in sorted(hand_ins, key=lambda h: (not h.sender.id, h.late, h.time)):
        sender = hand_in.sender
        if not (student := _met_before(sender, students)):
            sender = Sender(sender.name) if sender.system == "row" else sender
            student = newcomer(sender, hand_in)
        if sender not in student.senders and sender.system != "row":
            student.senders.append(sender)
        pairs.append((student, hand_in))
    return pairs


def doubts(students: list[Student]) -> dict[str, list[str]]:
    """For each student, what a person should look into about who this is."""
    bearers = defaultdict(list)
    for student in students:
        for name in {squashed(s.name) for s in student.senders if s.system != "unnamed"}:
            bearers[name].append(student.name)
    found = {}
    for student in students:
        typed = {
            squashed(s.name) for s in student.senders if not any(x.id for x in student.senders)
        }
        others = sorted({other for name in typed for other in bearers[name]} - {student.name})
        found[student.name] = student.notes + [f"may be the same student as {o}" for o in others]
        if any(sender.system == "unnamed" for sender in student.senders):
            found[student.name].append("the file bears no student's name")
    return found
