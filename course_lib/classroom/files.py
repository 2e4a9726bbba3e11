"""Where the course's notebooks are, and how to write a file without ever leaving half of one."""

import itertools
import os
from pathlib import Path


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


def write_whole(path: Path, content: bytes) -> None:
    """After an interruption, the file holds either all the old content or all the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
