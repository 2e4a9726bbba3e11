"""Where the course's notebooks are, and how to write a file without ever leaving half of one."""

import itertools
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

RECORDS = 1  # the format of the JSON files that grading keeps
RESERVED = re.compile(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)")  # by Windows
# What a message tells the user to type. Those who come through start.py have no mc-course on PATH.
COMMAND = os.environ.get("MC_COURSE_COMMAND", "mc-course")


class UserError(Exception):
    """Something that the user can put right; the command prints it without a stack trace."""


def material() -> Path:
    """The folder that holds notebooks/, exercises/ and solutions/, installed or checked out."""
    package = Path(__file__).resolve().parents[1]
    return package / "material" if (package / "material").is_dir() else package.parent


def keep_copy(content: bytes, folder: Path, prefix: str, suffix: str) -> Path:
    """Write it under the first name, prefix + a number + suffix, that is not taken."""
    names = (folder / f"{prefix}{k}{suffix}" for k in itertools.count(1))
    path = next(name for name in names if not name.exists())
    write_whole(path, content)
    return path


def legal_name(name: str) -> str:
    """A name that every file system, and nbgrader, accepts for a file or a folder."""
    name = re.sub(r'[<>:"/\\|?*\[\]+\x00-\x1f]', "_", name.encode(errors="replace").decode())
    stem, suffix = re.fullmatch(r"(.*?)(\.\w{1,5})?", name).groups("")  # type: ignore[union-attr]
    name = (stem.encode()[:120].decode(errors="ignore") + suffix).strip(" .")
    return RESERVED.sub(r"\1_", name) or "_"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Where to write. After an interruption, path holds all the old content or all the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def read_record(path: Path) -> dict[str, Any]:
    """What `write_record` wrote, or nothing if there is no such file."""
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > RECORDS:
            raise UserError(f"{path} was made by a newer version of the course: update this one.")
        return record
    except FileNotFoundError:
        return {}
    except (ValueError, LookupError, TypeError):
        raise UserError(f"{path} is damaged. Restore it from a backup, or remove it.") from None


def write_record(path: Path, record: dict[str, Any]) -> None:
    write_whole(path, json.dumps({**record, "format": RECORDS}).encode())
