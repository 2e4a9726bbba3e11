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


def _candidates(sender: Sender, students: list[Student], roster: Roster | None) -> list[Student]:
    """The students who are certainly the sender, or else those who have the sender's name."""
    students = [student for student in students if _can_be(sender, student)]
    if sender.system:
        with_id = [s for s in students if sender.id and Sender(sender.with_id) in s.senders]
    else:
        with_id = [s for s in students if sender.name in (x.with_id for x in s.senders if x.id)]
    if with_id:
        return with_id
    if roster and len(line := roster.find(sender)) == 1:
        if listed := [s for s in students if roster.find(*s.senders) == line]:
            return listed
        students = [s for s in students if len(roster.find(*s.senders)) != 1]
    # Among names that people typed, a small difference may be all that tells two students apart.
    return [
        student
        for student in students
        if any(
            _is_alike(sender, s)
            if sender.system or s.system
            else legal_name(s.name) == sender.row
            and s.name == student.name
            and not student.attempts
            for s in student.senders
        )
    ]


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

    def owner(sender: Sender) -> Student | None:
        if sender.system == "row":
            return next((s for s in students if s.name == sender.name), None)
        same = (
            s for s in students for x in s.senders if x == sender or x.id and x[1:] == sender[1:]
        )
        return next(same, None)

    for hand_in in sorted(hand_ins, key=lambda h: (not h.sender.id, h.late, h.time)):
        sender = hand_in.sender
        if not (student := owner(sender)):
            sender = Sender(sender.name) if sender.system == "row" else sender
            found = _candidates(sender, students, roster)
            if len(found) > 1 and not sender.system:
                names = " or ".join(f"{s.senders[0].with_id}.ipynb" for s in found)
                raise UserError(f"{hand_in.place} could be two students'. Rename it {names}.")
            namesakes = [
                h
                for h in hand_ins
                if sender.id and h.sender.system == sender.system and h.sender.id != sender.id
                if _is_alike(h.sender, sender) and not owner(h.sender)
            ]
            if namesakes and found and Sender(sender.with_id) not in found[0].senders:
                found = [s for s in found if not s.attempts and wrote(s, hand_in)]
            elif sender.id and found and Sender(sender.with_id) not in found[0].senders:
                # A namesake who has just been given a new row was not sure of this one either.
                rivals = [s for s in students[len(known) :] if _is_alike(s.senders[0], sender)]
                found = [s for s in found if not rivals or wrote(s, hand_in)]
            if not found:  # an earlier version may have taken a folder's name for the student's
                found = [s for s in known if not s.senders and wrote(s, hand_in)]
            if len(found) == 1:
                student = found[0]
                if student.attempts and sender.name not in (s.with_id for s in student.senders):
                    student.notes.append(f"{hand_in.place} was taken to be this student's")
            else:
                student = Student(free_row(sender, {s.name.casefold() for s in students}))
                students.append(student)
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
