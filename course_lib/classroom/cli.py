"""The command line of `mc-course`.

Each command imports what it needs, since students' processes in grading import this module too.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from course_lib.classroom import server
from course_lib.classroom.files import UserError, material
from course_lib.classroom.student import folder

if TYPE_CHECKING:  # it needs nbgrader, which a student does not have
    from course_lib.classroom.homework.course import Course


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _port(options: argparse.Namespace) -> int | None:
    if options.port is not None and not 1 <= options.port <= 65535:
        raise UserError(f"--port must be from 1 to 65535, not {options.port}.")
    return options.port


def _start(options: argparse.Namespace) -> None:
    own, wanted = options.dir.expanduser(), _port(options)
    if address := server.address_of(own):
        print(f"{own} is already being served: open {address}")
        return
    port = server.free_port(wanted)
    for line in folder.update(own, material()):
        print(line)
    server.serve(own, port, browser=not options.no_browser)


def _progress(options: argparse.Namespace) -> None:
    from course_lib.classroom.student import progress

    print(progress.summary(options.dir.expanduser()))


def _list(_: argparse.Namespace) -> None:
    from course_lib.classroom.homework import catalogue

    print(f"{'id':6}{'title':42}{'kind':15}{'points':8}marked by")
    for _opening, exercises in catalogue.chapters():
        for e in exercises:
            marker = "a person" if e.by_hand else "the checks"
            print(f"{e.id:6}{e.title:42}{e.kind:15}{e.points:<8g}{marker}")


def _course(options: argparse.Namespace) -> "Course":
    if not all(map(find_spec, ("nbgrader", "psutil", "latex2mathml"))):
        raise UserError(
            "This command needs the instructor extra. In the course's folder, run "
            '`python start.py assign ...`, or install it with: pip install ".[instructor]"'
        )
    from course_lib.classroom.homework.course import Course

    return Course(options.dir.expanduser(), options.name)


def _assign(options: argparse.Namespace) -> None:
    course = _course(options)
    from course_lib.classroom.homework.assign import assign

    assign(course, options.exercises, options.force)


def _grade(options: argparse.Namespace) -> None:
    course = _course(options)
    from course_lib.classroom.grading.grade import grade

    is_timely = options.timeout is None or 0 < options.timeout < 1e6
    if not (is_timely and (options.memory is None or options.memory >= 300) and options.jobs >= 1):
        raise UserError("--timeout must be above 0, --memory at least 300, and --jobs at least 1.")
    grade(course, options)


def _mark(options: argparse.Namespace) -> None:
    course = _course(options)
    from course_lib.classroom.grading.marks import formgrader

    formgrader.serve(course, server.free_port(_port(options)), browser=not options.no_browser)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mc-course", description="The Monte Carlo course.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    own = argparse.ArgumentParser(add_help=False)
    own.add_argument(
        "dir",
        nargs="?",
        type=Path,
        default=Path("my-course"),
        metavar="DIR",
        help="your own folder (default: my-course)",
    )
    served = argparse.ArgumentParser(add_help=False)
    served.add_argument("--no-browser", action="store_true", help="only print the address")
    served.add_argument("--port", type=int, metavar="N", help="default: the first free from 8888")
    commands.add_parser(
        "start", parents=[own, served], help="copy the course into your folder and open it"
    ).set_defaults(run=_start)

    commands.add_parser(
        "progress", parents=[own], help="show which exercises you have passed"
    ).set_defaults(run=_progress)
    commands.add_parser("list", help="list the exercises").set_defaults(run=_list)

    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("name", metavar="NAME", help="the assignment, such as hw1")
    shared.add_argument(
        "--dir", type=Path, default=Path(), help="nbgrader's folder (default: this one)"
    )

    assign = commands.add_parser("assign", parents=[shared], help="make an assignment")
    assign.add_argument(
        "exercises",
        nargs="*",
        metavar="WHAT",
        help="a chapter (04), an exercise (05.2) or your own notebook; none to release again",
    )
    assign.add_argument("--force", action="store_true", help="replace an edited assignment")
    assign.set_defaults(run=_assign)

    grade = commands.add_parser(
        "grade",
        parents=[shared],
        help="grade a class",
        description="The roster, its column and the limits are remembered for the assignment.",
    )
    grade.add_argument(
        "submissions",
        nargs="?",
        type=_path,
        metavar="SUBMISSIONS",
        help="a folder, a zip or a notebook; none to bring marks and feedback up to date",
    )
    grade.add_argument(
        "--roster", type=_path, metavar="FILE", help="Canvas's or Moodle's export, or names"
    )
    grade.add_argument("--column", metavar="TITLE", help="the roster's column for this assignment")
    grade.add_argument(
        "--layout",
        choices=["files", "folders", "canvas"],
        help="what bears the students' names, if that is not clear",
    )
    grade.add_argument(
        "--timeout", type=float, metavar="S", help="seconds of processor time a cell (120)"
    )
    grade.add_argument("--memory", type=int, metavar="MB", help="a submission (2000)")
    grade.add_argument(
        "--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="at once (all cores)"
    )
    grade.add_argument("--force", action="store_true", help="run unchanged submissions again too")
    grade.set_defaults(run=_grade)

    commands.add_parser(
        "mark", parents=[shared, served], help="open the formgrader, to mark written answers"
    ).set_defaults(run=_mark)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a student's name need not fit the console's encoding
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if len(rest) == 1 and rest[0][:1] != "-" and not getattr(options, "submissions", True):
        options.submissions = _path(rest[0])  # argparse loses an optional word that follows a flag
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    try:
        options.run(options)
    except BrokenPipeError:  # as in `mc-course list | head`
        return 1
    except (UserError, OSError) as error:
        print(f"mc-course: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command again to go on.", file=sys.stderr)
        return 130
    return 0
