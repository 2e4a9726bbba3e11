"""`mc-course mark`: serve nbgrader's formgrader, open at the assignment's submissions."""

import os
import secrets
import signal
import webbrowser
from urllib.parse import quote

from jupyter_server.serverapp import ServerApp

from course_lib.classroom.files import COMMAND, UserError
from course_lib.classroom.grading.marks.gradebook import Marks
from course_lib.classroom.grading.marks.table import Table
from course_lib.classroom.grading.paper import Paper
from course_lib.classroom.homework.course import Course


def serve(course: Course, port: int, browser: bool) -> None:
    paper, name = Paper(course), course.name
    with course.gradebook() as gradebook:
        marks = Marks(course, gradebook, paper)
        if not marks.students():
            raise UserError(f"Nothing to mark yet. First run: {COMMAND} grade {name} SUBMISSIONS")
        Table(course, marks, paper.points).adopt_edits()
    course.configure()
    os.chdir(course.root)  # where the formgrader looks for its settings
    token = "t" + secrets.token_hex(24)
    server = ServerApp.instance(
        jpserver_extensions={"nbgrader.server_extensions.formgrader": True},
    )
    settings = {"ip": "127.0.0.1", "port": port, "port_retries": 0, "root_dir": course.root}
    settings |= {"open_browser": False, "allow_root": True}
    arguments = [f"--ServerApp.{key}={value}" for key, value in settings.items()]
    server.initialize(
        [*arguments, "--Application.log_level=ERROR", f"--IdentityProvider.token={token}"]
    )
    # nbgrader's exchange is not needed for marking, but its absence is logged at every click.
    server.log.addFilter(lambda record: "Unwritable directory" not in record.getMessage())
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: server.stop(from_signal=True))
    page = quote(f"/formgrader/gradebook/{name}/{name}")  # which cannot itself log anybody in
    address = f"http://127.0.0.1:{port}/login?token={token}&next={page}"
    print(f"The formgrader is at:\n\n    {address}\n\nPress Ctrl+C here to stop.", flush=True)
    if browser:
        server.io_loop.run_in_executor(None, lambda: webbrowser.open(address))
    server.start()
    print(f"\nTo bring the table and the feedback up to date, run: {COMMAND} grade {name}")
