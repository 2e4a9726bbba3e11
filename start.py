"""Install the course into .venv, then open it. Needs nothing but Python 3.11 or later.

python start.py [DIR] [--no-browser] [--port N]   open the course in JupyterLab
python start.py progress [DIR]                    show which exercises you have passed
python start.py list | assign | grade | mark ...  for instructors: the same as mc-course
python start.py test [pytest's options]           run the tests
python start.py site [--solutions] [--draft]      build the course as a website
python start.py refresh [CHAPTER ...]             for authors: re-execute the notebooks
python start.py benchmark [NAME ...]              for authors: take the measurements
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / ("python.exe" if os.name == "nt" else "python"))
STAMP = VENV / "course-stamp.txt"  # absent while an install is under way
TASKS = {  # the extras that each needs, and its module
    "test": ("site,test", "tools.test"),
    "site": ("site", "tools.site"),
    "refresh": ("test", "tools.refresh"),
    "benchmark": ("benchmark,site,test", "benchmarks"),
}


def fingerprint() -> str:
    """Changes whenever something that gets installed does."""
    files = [ROOT / "pyproject.toml", ROOT / "constraints.txt"]
    for folder in ("course_lib", "notebooks", "exercises", "solutions"):
        files += sorted((ROOT / folder).rglob("*"))
    digest = hashlib.sha256()
    for path in files:
        name = path.relative_to(ROOT)
        if path.is_file() and not {"__pycache__", ".ipynb_checkpoints"} & set(name.parts):
            digest.update(os.fsencode(name) + path.read_bytes())
    return digest.hexdigest()


def succeeds(*command: str) -> bool:
    try:
        return subprocess.call(command, cwd=ROOT) == 0
    except OSError:
        return False


def install(extra: str = "") -> None:
    # The stamp's lines: where .venv was made (it cannot be moved), what it holds, the extras.
    place, wanted = ascii(str(ROOT)), fingerprint()
    stamp = STAMP.read_text(errors="replace").splitlines() if STAMP.exists() else []
    sound = stamp[:1] == [place] and succeeds(PYTHON, "-c", "")
    extras = sorted({*stamp[2:], *extra.split(",")} - {""})
    if sound and stamp[1:] == [wanted, *extras]:
        print("The course is installed and up to date.", flush=True)
        return
    uv = shutil.which("uv")
    STAMP.unlink(missing_ok=True)
    if not sound:
        print("Making a Python environment in .venv ...", flush=True)
        python = getattr(sys, "_base_executable", sys.executable)  # not the one about to go
        if not succeeds(python, "-m", "venv", "--clear", "--without-pip", str(VENV)):
            sys.exit("Could not make .venv. Is this folder writable?")
    print(f"Installing with {'uv' if uv else 'pip'}; the first time takes a while ...", flush=True)
    if uv:
        installer = [uv, "pip", "install", "--python", PYTHON]
        installer += ["--reinstall-package", "monte-carlo-course"]
    elif succeeds(PYTHON, "-m", "ensurepip"):
        installer = [PYTHON, "-m", "pip", "install"]
    else:
        sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-venv")
    # A copy, not an editable install, which breaks on Windows if the path has an accent.
    target = f".[{','.join(extras)}]" if extras else "."
    done = succeeds(*installer, "--quiet", "-c", "constraints.txt", target)
    STAMP.write_text("\n".join([place, wanted, *extras] if done else [place, "failed", *stamp[2:]]))
    if not done:
        sys.exit("The install failed (see above). Check the network, then run this again.")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets any Python
        sys.exit("The course needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    extra, command, folder = "", [str(BIN / "mc-course"), "start", *arguments], ROOT
    if arguments[:1] == ["progress"]:
        command = [command[0], *arguments]
    elif arguments[:1] in (["list"], ["assign"], ["grade"], ["mark"]):
        extra, command, folder = "instructor", [command[0], *arguments], Path.cwd()
    elif arguments and arguments[0] in TASKS:
        extra, module = TASKS[arguments[0]]
        command = [PYTHON, "-m", module, *arguments[1:]]
    try:
        install(extra)
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run this again to finish the install.")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the command, which gets it too
    path = os.pathsep.join([str(BIN), os.environ.get("PATH", "")])
    typed = subprocess.list2cmdline([Path(sys.orig_argv[0]).name, sys.argv[0]])  # for messages
    settings = {**os.environ, "PATH": path, "MC_COURSE_COMMAND": typed}
    return subprocess.call(command, cwd=folder, env=settings)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
