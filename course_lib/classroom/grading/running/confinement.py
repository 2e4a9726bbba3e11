"""What a student's process may touch. On Linux, Landlock holds it to that."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import course_lib

SYSTEM = ["/bin", "/etc", "/lib", "/lib64", "/nix/store", "/proc", "/sbin", "/sys", "/usr"]
DEVICES = ["/dev/null", "/dev/random", "/dev/urandom", "/dev/zero"]


def _version() -> int:
    """Landlock's, or 0. Files are confined from version 1 on, and TCP from version 4."""
    with suppress(ImportError, OSError):
        import landlockpy

        return landlockpy.abi_version()
    return 0


def warning() -> str:
    """One line on what is not confined on this computer, if anything is not."""
    if not _version():
        return "Landlock is not available here, so students' code runs with all your rights."
    return "Landlock is too old here to keep students' code off the network." * (_version() < 4)


def _without(path: Path, private: list[Path]) -> Iterator[Path]:
    """Landlock can only allow, so a folder around a private one is allowed piece by piece."""
    if not any(secret.is_relative_to(path) for secret in private):
        yield path
    elif path not in private:
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _without(child, private)


def confine(scratch: str, private: list[Path], memory: int) -> None:
    """From here on, this process writes only in scratch, and reads only that and software."""
    software = [*SYSTEM, sys.prefix, sys.base_prefix, *course_lib.__path__]
    software += [entry for entry in sys.path if entry and Path(entry) != Path.cwd()]
    readable = [Path(place).resolve() for place in software]
    private = [*private, Path(scratch).resolve().parent]  # which holds the others' scratch
    os.chdir(scratch)
    os.environ.update(dict.fromkeys(["HOME", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR"], scratch))
    os.environ.update(PIP_NO_INDEX="1")  # so that `%pip install` neither waits nor installs
    for descriptor in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    if sys.platform != "win32":
        import resource

        os.setsid()  # so that Ctrl+C reaches only the grader, which then stops this process
        # The grader watches the memory in use. This only refuses a huge request outright.
        for limit, size in ((resource.RLIMIT_DATA, 2 * memory), (resource.RLIMIT_FSIZE, 10**8)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (size, size))
    if not _version():
        return
    from landlockpy import AccessFS, Ruleset, Scope

    with Ruleset(scoped=Scope.SIGNAL | Scope.ABSTRACT_UNIX_SOCKET) as rules:
        rules.allow_path(scratch, rules.handled_fs & ~(AccessFS.MAKE_CHAR | AccessFS.MAKE_BLOCK))
        for device in DEVICES:
            rules.allow_path(device, AccessFS.READ_FILE | AccessFS.WRITE_FILE)
        for path in (piece for place in readable for piece in _without(place, private)):
            with suppress(OSError):  # it is absent, or closed to this user anyway
                listing = AccessFS.READ_DIR if path.is_dir() else AccessFS.NONE
                rules.allow_path(path, AccessFS.READ_FILE | AccessFS.EXECUTE | listing)
        rules.restrict()
