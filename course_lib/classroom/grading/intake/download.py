"""The files in a folder or a zip, which is read in place."""

import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO

from course_lib.classroom.files import UserError

LARGEST_FILE = 50 * 10**6  # bytes; a larger one is kept, but not opened
LARGEST_ZIP = 2 * 10**9  # bytes, once unpacked


@dataclass(frozen=True)
class File:
    """A file, or with open=None a folder."""

    parts: tuple[str, ...]
    size: int = 0
    modified: float = 0  # 0 if unknown
    open: Callable[[], IO[bytes]] | None = None

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        """A ValueError says, in words that follow the file's name, why it cannot be read."""
        if self.size > LARGEST_FILE:
            raise ValueError(f"is over {LARGEST_FILE // 10**6} MB")
        try:
            assert self.open
            with self.open() as stream:
                return stream.read(LARGEST_FILE)
        except Exception as error:  # each method of compression has errors of its own
            raise ValueError(f"cannot be read ({error})") from None


def on_disk(path: Path, parts: tuple[str, ...]) -> File:
    def open_plain() -> IO[bytes]:
        if path.is_symlink():  # it could lead to another student's work
            raise OSError("it is a link")
        return path.open("rb")

    parts = tuple(unicodedata.normalize("NFC", part) for part in parts)
    if path.is_dir() and not path.is_symlink():
        return File(parts)
    return File(parts, path.lstat().st_size, path.lstat().st_mtime, open_plain)


def _is_wanted(file: File) -> bool:
    litter = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
    return bool(file.parts) and not any(p.startswith(".") or p in litter for p in file.parts)


def in_zip(archive: zipfile.ZipFile) -> list[File]:
    files = []
    for entry in archive.infolist():
        name, modified = entry.filename, 0.0
        if not entry.flag_bits & 0x800:  # some programs write UTF-8 without saying so
            with suppress(UnicodeError):
                name = name.encode("cp437").decode()
        name = unicodedata.normalize("NFC", name)
        parts = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", ".."))
        with suppress(ValueError):
            modified = datetime(*entry.date_time).timestamp() * (entry.date_time[0] > 1980)
        opener = None if entry.is_dir() else partial(archive.open, entry)
        files.append(File(parts, entry.file_size, modified, opener))
    return list(filter(_is_wanted, files))


@contextmanager
def opened(place: Path) -> Iterator[list[File]]:
    """The files, for as long as the block lasts."""
    if place.is_dir():
        files = (on_disk(p, p.relative_to(place).parts) for p in sorted(place.rglob("*")))
        yield list(filter(_is_wanted, files))
    elif zipfile.is_zipfile(place):
        try:
            archive = zipfile.ZipFile(place)
        except zipfile.BadZipFile as error:
            raise UserError(f"{place} is damaged: {error}") from None
        with archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_ZIP:
                raise UserError(f"The zip would expand to more than {LARGEST_ZIP // 10**6:,} MB.")
            yield in_zip(archive)
    elif place.is_file() and place.suffix == ".ipynb":
        yield [on_disk(place.resolve(), (place.name,))]
    else:
        raise UserError(f"{place} is neither a folder, a notebook nor a whole zip file.")
