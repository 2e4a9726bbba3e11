"""attempts/NAME/STUDENT/: every attempt byte for byte, in a numbered folder, and a record.

`record.json` holds {"format": 1} and the fields of `Student`. It is written last, so an
interruption leaves no attempt half recorded.
"""

import hashlib
import itertools
import shutil
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NoReturn

from course_lib.classroom.files import legal_name, read_record, replacing, write_record
from course_lib.classroom.grading.intake.download import File, on_disk
from course_lib.classroom.grading.intake.layout import HandIn
from course_lib.classroom.grading.intake.names import Sender

DAY = 86_400  # seconds. A zip's dates have no time zone, so less than this proves nothing.


@dataclass
class Attempt:
    number: int
    files: dict[str, str]  # the SHA-256 of each, or "" if it could not be read
    modified: dict[str, float]
    late: bool = False
    time: str = ""
    attachments: dict[str, int] = field(default_factory=dict)

    @property
    def date(self) -> float:
        return max(self.modified.values(), default=0)

    def is_before(self, other: "Attempt") -> bool:
        """By the system's word if there is one. When nothing tells, the newcomer is the later."""
        if self.attachments and other.attachments:
            return max(self.attachments.values()) < max(other.attachments.values())
        if self.time[:4].isdigit() and other.time[:4].isdigit():
            return self.time < other.time
        if self.late != other.late:
            return other.late and self.date <= other.date + DAY
        return 0 < self.date < other.date - DAY


@dataclass
class Student:
    """`name` is the row's. The attempts are in the order in which they were handed in."""

    name: str
    senders: list[Sender] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _digest(file: File) -> str:
    try:
        assert file.open
        with file.open() as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
    except Exception:  # each method of compression has errors of its own
        return ""


def _lost() -> NoReturn:
    raise OSError("it was damaged in the download, or has been removed since")


def _copy(file: File, path: Path) -> None:
    assert file.open
    with file.open() as stream, replacing(path) as temporary, temporary.open("wb") as copy:
        shutil.copyfileobj(stream, copy)


def _named(files: list[File]) -> Iterator[tuple[str, File]]:
    """Each file under a path that is legal anywhere, and that no other has in any letter case."""
    taken: set[str] = set()
    for file in files:
        path = Path(*map(legal_name, file.parts))
        others = (path.with_stem(f"{path.stem} ({k})") for k in itertools.count(1))
        names = (name.as_posix() for name in itertools.chain([path], others))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield name, file


class Attempts:
    def __init__(self, folder: Path) -> None:
        self.folder, self.students = folder, dict[str, Student]()
        for path in sorted(folder.glob("*/record.json")):
            record = read_record(path)
            self.students[record["name"]] = Student(
                record["name"],
                [Sender(*sender) for sender in record["senders"]],
                [Attempt(**attempt) for attempt in record["attempts"]],
                record["notes"],
            )

    def save(self, student: Student) -> None:
        write_record(self.folder / student.name / "record.json", asdict(student))
        self.students[student.name] = student

    def files(self, student: Student, attempt: Attempt) -> list[File]:
        found = []
        for name, digest in attempt.files.items():
            path = self.folder / student.name / str(attempt.number) / name
            parts, modified = tuple(name.split("/")), attempt.modified[name]
            file = on_disk(path, parts) if digest and path.exists() else File(parts, open=_lost)
            found.append(File(parts, file.size, modified, file.open))
        return found

    def keep(self, student: Student, hand_in: HandIn, is_chosen: bool = False) -> str:
        """Store an attempt unless it is stored already, and say what is surprising about it.

        One that the instructor has chosen counts as the latest, whatever its date.
        """
        files, attempts = dict(_named(hand_in.files)), student.attempts
        folder = self.folder / student.name
        new = Attempt(
            next(k for k in itertools.count(1) if not (folder / str(k)).exists()),
            {name: _digest(file) for name, file in files.items()},
            {name: file.modified for name, file in files.items()},
            hand_in.late,
            hand_in.time,
            hand_in.attachments,
        )
        content = set(new.files.values())
        is_copy = hand_in.sender.system == "row" and not new.time  # one that was put in submitted/
        if is_copy and any(content <= set(a.files.values()) for a in attempts):
            return ""
        same = [a for a in attempts if content == set(a.files.values())]
        for old in reversed(same):
            is_unchanged = (new.time, new.attachments) == (old.time, old.attachments)
            # Without a system's word, a later date tells a student's change of mind from old news.
            is_newest = (
                is_chosen
                or not (new.time or new.attachments)
                and new.date > max(a.date for a in attempts)
            )
            if is_unchanged and (old is attempts[-1] or not is_newest):
                old.late = new.late if new.attachments else old.late  # there may be an extension
                self.save(student)
                return "" if old is attempts[-1] else "is an earlier attempt; the later one counts"
        (folder / str(new.number)).mkdir(parents=True)
        for name, file in files.items():
            if new.files[name]:
                _copy(file, folder / str(new.number) / name)
        place = len(attempts)
        while place and not is_chosen and new.is_before(attempts[place - 1]):
            place -= 1
        attempts.insert(place, new)
        self.save(student)
        if attempts[-1] is not new:
            return "is older than an attempt that is already here; that one counts"
        return "goes back to an earlier attempt" if same and same[-1] is not attempts[-2] else ""

    def keep_stray(self, file: File) -> Path:
        if digest := _digest(file):
            _copy(file, self.folder / ".nobody" / digest[:8] / legal_name(file.name))
        return self.folder / ".nobody" / digest[:8]
