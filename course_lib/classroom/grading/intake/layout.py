"""Sort a download's files by who sent them, or say why the names do not tell."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from course_lib.classroom.files import UserError, material
from course_lib.classroom.grading.intake.download import File
from course_lib.classroom.grading.intake.names import Sender, squashed

SYSTEMS = [
    (system, re.compile(pattern))
    for system, pattern in [
        ("Moodle", r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)"),
        (
            "Blackboard",
            r"[^_]+(_\d{1,2})*_(?P<id>(?P<name>.+?))_attempt_(?P<time>\d{4}(-\d\d){5})"
            r"(_(?P<file>.+)|\.txt)",
        ),
        (
            "Brightspace",
            r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- (?P<time>[^-]*20\d\d[^-]*?)( - (?P<file>.+))?",
        ),
        (
            "Canvas",
            r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[^\W_]{5})_"
            r"((?P<attachment>\d+)_|(?=(text|link)\.html$))(?P<file>.+)",
        ),
        (
            "Canvas",
            r"(?P<name>.+?)_(?P<late>(?i:late)_)?(?P<id>\d+)_"
            r"((?P<attachment>\d{3,})_|(?=(text|link)\.html$))(?P<file>.+)",
        ),
    ]
]
TIMES = ["%Y-%m-%d-%H-%M-%S", "%b %d, %Y %I%M %p", "%d %B, %Y %I%M %p", "%d %B %Y %I%M %p"]
COPY = re.compile(r"( ?\(\d+\)|[- ]+[Cc]opy ?\d*)$")
# Squashed names that are nobody's: of a file, and of a folder that holds many students' files.
SHEETS = [squashed(path.stem) for path in material().glob("exercises/*.ipynb")]
WORDS = "untitled notes? final draft scratch index readme submission solutions? answers? notebook "
WORDS += "homework hw assignment exercises?"
NOBODY = re.compile(
    rf"(v\d|((my|old|new)?({'|'.join(WORDS.split() + SHEETS)})(version|old|new|v)?\d{{0,3}})*)"
)
BATCH = re.compile(
    r"(late|ontime|extensions?|(re)?submissions?|submitted|all|class|section[a-z]?|students"
    r"|downloads?|notebooks|work|\d\d?(?!\d))+"
)
DOCUMENT = re.compile(r"(?i).*\.(ipynb.*|pdf|html?|docx?|odt|zip|rar|7z|jpe?g|png|heic)")
# nbgrader's exchange adds these to a submission, and needs them to return the feedback.
EXCHANGE_FILES = ("timestamp.txt", "submission_secret.txt")
BLACKBOARD_NOTE = (
    "blackboard.txt"  # the name given here to the text file beside each of its attempts
)


@dataclass
class HandIn:
    """One attempt's files, under the names that the student gave them."""

    sender: Sender
    place: str  # in the download, for messages
    late: bool = False
    time: str = ""  # as the system recorded it
    files: list[File] = field(default_factory=list)
    attachments: dict[str, int] = field(default_factory=dict)  # Canvas's number for each file


def in_system(part: str) -> tuple[Sender, dict[str, str]] | None:
    """The sender and the other fields, if a learning system may have written this name."""
    for system, pattern in SYSTEMS:
        if match := pattern.fullmatch(part):
            fields = match.groupdict("")
            for form in TIMES:
                with suppress(ValueError):
                    fields["time"] = str(datetime.strptime(fields.get("time", ""), form))
            return Sender(match["name"].strip(), system, match["id"]), fields
    return None


def _bare(name: str, assignment: str) -> str:
    """Without the assignment's name, or the marks of a copy."""
    label = re.escape(assignment)
    return re.sub(rf"(?i)^{label}([-_ ]+|$)|[-_ ]+{label}$", "", COPY.sub("", name))


def is_batch(folder: str, assignment: str) -> bool:
    name = squashed(_bare(folder, assignment))
    return not name or bool(BATCH.fullmatch(name)) and not name.isdigit()


def is_used(file: File, code: str) -> bool:
    """Whether the code imports the file or opens it."""
    name, stem = re.escape(file.parts[-1]), re.escape(re.sub(r"(-\d+)?\.py$", "", file.parts[-1]))
    return bool(re.search(rf"(import|from|%run) +{stem}\b|['\"(/]{name}", code))


def _text(file: File) -> str:
    with suppress(ValueError):
        return file.read().decode(errors="replace")
    return ""


def _is_notebook(file: File) -> bool:
    return bool(file.open) and (".ipynb" in file.parts[-1] or '"cell_type"' in _text(file))


def _is_work(file: File) -> bool:
    return not file.parts or bool(DOCUMENT.fullmatch(file.name)) or _is_notebook(file)


def _by_top(files: list[File]) -> dict[str, list[File]]:
    """The contents of each entry. A plain file holds itself, under an empty name."""
    entries = defaultdict(list)
    for file in files:
        entries[file.parts[0]].append(replace(file, parts=file.parts[1:]))
    return dict(sorted(entries.items()))


def _is_folder(contents: list[File]) -> bool:
    return any(file.parts or not file.open for file in contents)


class Layout:
    """`hand_ins` and `strays` together hold every file.

    `told` is files, folders or canvas, if the instructor has said how to read the download.
    `known` are the senders met before or on the roster, and `is_known` tells their names.
    """

    def __init__(
        self, assignment: str, told: str | None, known: set[Sender], is_known: Callable[[str], bool]
    ) -> None:
        self._assignment, self._told = assignment, told
        self._known, self._is_known = known, is_known
        self._found: dict[tuple[Sender, str, str], HandIn] = {}
        self.strays: list[File] = []

    @property
    def hand_ins(self) -> list[HandIn]:
        return list(self._found.values())

    def _stem(self, part: str) -> str:
        return _bare(re.sub(r"(?i)(\.ipynb)?\.[a-z]{2,5}$", "", part), self._assignment)

    def _in_systems(self, parts: list[str]) -> dict[str, tuple[Sender, dict[str, str]]]:
        """Canvas's names are only words and numbers, which people write too."""
        found = {part: fields for part in parts if (fields := in_system(part))}
        canvas = {part: s for part, (s, _) in found.items() if s.system == "Canvas"}
        if self._told == "canvas":
            return found
        senders = set(canvas.values())
        stems = (squashed(self._stem(found[p][1]["file"])) for p in canvas if ".ipynb" in p)
        names = {stem.rstrip("0123456789") for stem in stems if not NOBODY.fullmatch(stem)} - {""}
        for part, sender in canvas.items():
            if self._told or _bare(sender.name, self._assignment) != sender.name:
                del found[part]
            elif sender not in self._known:
                is_shared = len(names) > 1 or re.fullmatch(r"20\d\d(\d{4})?", sender.id)
                others = {s for s in senders | self._known if s[1:] == sender[1:]} - {sender}
                if is_shared and len(senders) == 1 or others:
                    raise UserError(
                        f"It is not clear that Canvas named {part}, with {sender.id} as a "
                        "student's id. Say which: --layout canvas, or --layout files."
                    )
        return found

    def _names_in(self, folder: str, contents: list[File]) -> set[str]:
        """The names, other than its own, that stand on the notebooks in a folder."""
        names = set()
        for part, inner in _by_top([file for file in contents if file.parts]).items():
            name = squashed(self._stem(part))
            has_notebook = ".ipynb" in part or any(".ipynb" in file.name for file in inner)
            if has_notebook and not NOBODY.fullmatch(name) and name != squashed(folder):
                names.add(self._stem(part))
        return names

    def _holds_many(self, folder: str, entries: dict[str, list[File]]) -> bool:
        """Whether a folder holds several students' work, rather than being one student's."""
        contents = [file for file in entries[folder] if file.parts]
        names = self._names_in(folder, contents)
        others = {
            part: inner
            for part, inner in entries.items()
            if part != folder and (_is_folder(inner) or ".ipynb" in part)
        }
        if self._told == "folders":
            is_nested = all(len(f.parts) > 1 or not _is_notebook(f) for f in contents)
            return not others and is_nested and len(names) > 1
        systems = [found[0] for file in contents if (found := in_system(file.parts[0]))]
        is_from_system = any(
            s.system != "Canvas" or self._told == "canvas" or not others or s != systems[0]
            for s in systems
        )
        if self._told == "files" or is_batch(folder, self._assignment) or is_from_system:
            return True
        if self._is_known(folder) and (others or len(names) < 2) or not names:
            return False
        if any(map(self._is_known, names)) or not others and len(names) > 1:
            return True
        siblings = [
            p
            for p, inner in others.items()
            if _is_folder(inner) and not is_batch(p, self._assignment)
        ]
        fewest = min((len(self._names_in(p, others[p])) for p in siblings), default=None)
        if fewest is not None and fewest <= 1 and len(names) <= 2:
            return False
        raise UserError(
            f"It is not clear whether {folder} or {min(names)}, inside it, is a student. Say "
            "which: --layout folders if the folders bear the students' names, or --layout files."
        )

    def _add(self, sender: Sender, path: str, part: str, late: bool, time: str = "") -> HandIn:
        twins = [
            h for (s, p, _), h in self._found.items() if s == sender and p != path and not h.late
        ]
        if twins and not (late or sender.system or self._told):
            raise UserError(
                f"{twins[0].place} and {path}{part} may be two students'. If so, rename one. If "
                "they are one student's, say how the download is named: --layout files or folders."
            )
        return self._found.setdefault((sender, path, time), HandIn(sender, path + part, late, time))

    def sort(self, files: list[File], path: str = "") -> None:
        entries, loose = _by_top(files), []
        systems, late = (
            self._in_systems(list(entries)),
            bool(re.search(r"(?i)(?<![a-z])late(?![a-z])", path)),
        )
        is_flat = sum(map(_is_folder, entries.values())) == 1 and any(
            ".ipynb" in p for p in entries
        )
        for part, contents in entries.items():
            inner = [file for file in contents if file.open]
            if part in systems:
                sender, fields = systems[part]
                is_late, time = late or bool(fields.get("late")), fields.get("time", "")
                hand_in = self._add(sender, path, part, is_late, time)
                own = (
                    fields["file"] or ""
                    if _is_folder(contents)
                    else fields["file"] or BLACKBOARD_NOTE
                )
                hand_in.files += [replace(f, parts=(own,) * bool(own) + f.parts) for f in inner]
                if fields.get("attachment"):
                    hand_in.attachments[own] = int(fields["attachment"])
            elif not _is_folder(contents):
                loose += [replace(file, parts=(part,)) for file in inner]
            elif self._holds_many(part, entries):
                self.sort([file for file in contents if file.parts], f"{path}{part}/")
            elif is_flat and inner and not self._is_known(part) and not any(map(_is_work, inner)):
                self.strays += [replace(file, parts=(path + part, *file.parts)) for file in inner]
            else:
                self.add_folder(Sender(part), path, [f for f in inner if f.parts], late)
        self._sort_loose(loose, path, late)

    def add_folder(self, sender: Sender, path: str, files: list[File], late: bool = False) -> None:
        hand_in = self._add(sender, path, sender.name, late)
        hand_in.files += [file for file in files if file.parts[-1] not in EXCHANGE_FILES]
        for file in files:
            if file.parts[-1] == EXCHANGE_FILES[0]:
                with suppress(ValueError):
                    hand_in.time = file.read().decode().strip()[:40]

    def _sort_loose(self, files: list[File], path: str, late: bool) -> None:
        notebooks = list(filter(_is_notebook, files))
        owners = {}
        for file in notebooks:
            sender = Sender(self._stem(file.name))
            if NOBODY.fullmatch(squashed(sender.name)):
                # Two notebooks without a name are two students', unless they are the same.
                digest = hashlib.sha256(file.name.encode(errors="replace"))
                with suppress(ValueError):
                    digest.update(file.read())
                sender = Sender(file.name.split(".")[0], "unnamed", digest.hexdigest()[:6])
            owners[file] = self._add(sender, path, file.name, late)
            owners[file].files.append(file)
        for file in files:
            if file in owners:
                continue
            name = self._stem(file.name)
            is_named = not NOBODY.fullmatch(squashed(name))
            if (Sender(name), path, "") in self._found or self._is_known(name):
                users = [self._add(Sender(name), path, file.name, late)]
            else:
                users = [hand_in for n, hand_in in owners.items() if is_used(file, _text(n))]
            if not users and is_named and DOCUMENT.fullmatch(file.name):
                users = [self._add(Sender(name), path, file.name, late)]
            for hand_in in users:
                hand_in.files += [file] * (file not in hand_in.files)
            self.strays += [replace(file, parts=(path + file.name,))] * (not users)
