"""The `mc-course` command. Its interface is the command line; these modules are internal."""

import os
from pathlib import Path

__all__ = ["show_progress"]


def show_progress(folder: str | os.PathLike[str] = "..") -> None:
    """Print what `mc-course progress` does. The default suits a chapter in a student's folder."""
    from course_lib.classroom.files import UserError
    from course_lib.classroom.student.progress import summary

    try:
        print(summary(Path(folder)))
    except UserError as error:
        print(error)
