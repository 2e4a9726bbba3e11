"""The files of simulated claims that come with the course."""

from pathlib import Path

from course_lib.classroom.files import material

__all__ = ["path"]


def path(name: str) -> Path:
    """Where the course's own copy of this file is, whichever folder the notebook runs in."""
    files = {file.name: file for file in sorted((material() / "notebooks" / "data").glob("*.csv"))}
    if name not in files:
        raise ValueError(f"name must be one of {', '.join(files)}, not {name!r}")
    return files[name]
