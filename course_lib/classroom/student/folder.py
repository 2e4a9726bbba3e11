"""Fill and update a student's own folder without touching what the student changed.

The folder's `.mc-course.json` is {"format": 1, "files": {relative path: SHA-256}}, with the hash
of the version last delivered for each file. A file that still has that hash is untouched. If the
record is lost or damaged, every file that differs from the course's counts as changed.
"""

import hashlib
import itertools
import json
from collections.abc import Iterator
from pathlib import Path

from course_lib.classroom.files import UserError, write_whole

RECORD = ".mc-course.json"
FORMAT = 1


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["format"] > FORMAT:
            raise UserError(f"{folder} was made by a newer version of the course: update this one.")
        return dict(record["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}


def _course_files(source: Path) -> Iterator[Path]:
    for part in ("notebooks", "exercises", "solutions"):
        for path in sorted((source / part).rglob("*")):
            relative = path.relative_to(source)
            if path.is_file() and not any(name.startswith(".") for name in relative.parts):
                yield relative


def _beside(target: Path, content: bytes, last: str | None) -> Path:
    """The first of name.new.ipynb, name.new2.ipynb, ... that holds none of the student's work."""
    for number in itertools.chain([""], itertools.count(2)):
        other = target.with_suffix(f".new{number}{target.suffix}")
        if not other.exists() or _digest(other.read_bytes()) in (last, _digest(content)):
            break
    return other


def update(folder: Path, source: Path) -> list[str]:
    """Bring the folder up to date with the course in source, and say what was done."""
    if folder.resolve() == source.resolve():
        raise UserError(f"{folder} holds the course's originals: choose a folder of your own.")
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file: choose a folder.")
    delivered, copied, updated, kept = _read_record(folder), 0, 0, 0
    for relative in _course_files(source):
        content, target = (source / relative).read_bytes(), folder / relative
        name, new = relative.as_posix(), _digest(content)
        last = delivered.get(name)
        present = _digest(target.read_bytes()) if target.exists() else None
        if present is None:
            write_whole(target, content)
            copied += 1
        elif new in (present, last):
            pass
        elif present == last:
            write_whole(target, content)
            updated += 1
        else:
            other = _beside(target, content, last)
            write_whole(other, content)
            kept += 1
        delivered[name] = new
    write_whole(folder / RECORD, json.dumps({"format": FORMAT, "files": delivered}).encode())
    report = {
        f"Copied {copied} file(s) into {folder}.": copied,
        f"Updated {updated} file(s) that you had not changed.": updated,
        f"Kept {kept} file(s) that you had changed; each has its new version beside it, "
        "with .new in its name.": kept,
    }
    return [line for line, count in report.items() if count]
