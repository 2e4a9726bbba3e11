"""The rows of a text file or a workbook, however it was saved."""

import codecs
import csv
import io
import itertools
import re
import statistics
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from course_lib._tables.amounts import is_amount

Row: TypeAlias = tuple[int, list[Any]]  # its number as the user sees it, and its cells
LARGEST_FILE = 100 * 10**6  # bytes; a workbook may unpack to five times this
SAMPLE = 300  # rows that are examined to find the layout
CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "mac_roman",
    "cp932",
    "gbk",
]


def plain(name: Any) -> str:
    """A column's name, without regard to case or spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def _decode(content: bytes, expected: Sequence[str]) -> str:
    """The text. Words that are expected in it help to tell one code page from another."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    if 8 * content[:200].count(0) > len(content[:200]):  # UTF-16 without a byte-order mark
        return content.decode(
            "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
        )
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("utf-8-sig", "replace")
        if sum(not c.isascii() for c in text) > 4 * text.count("\ufffd"):  # but for a stray byte
            return text

    def fit(page: str) -> tuple[int, int]:
        """Digits are the same in every code page. Only names and currency signs tell them apart."""
        text = content[:20_000].decode(page, "replace")
        found = sum(map(plain(text).__contains__, map(plain, expected)))
        return found, sum(map(is_amount, re.split(r'[;\t\r\n"]', text)))

    return content.decode(max(CODE_PAGES, key=fit), "replace")


def _width(lines: list[str], delimiter: str) -> int:
    """The usual number of cells in a line."""
    rows = [next(csv.reader([line], delimiter=delimiter)) for line in lines]
    return max(statistics.multimode(map(len, rows)), default=1)


def _amounts_delimiter(lines: list[str], by_position: bool) -> str:
    """The character between cells; "" for one column, and " " for any run of white space."""
    data = [line for line in lines if re.search(r"\d", line)]
    for delimiter in "\t;|":
        if _width(data, delimiter) > 1:
            return delimiter
    whole = [is_amount(line.strip().strip('"')) for line in lines]
    if not any(whole) or 2 * sum(whole) < len(whole) - whole.index(True):
        return "," if _width(data, ",") > 1 else " " if _width(data, " ") > 1 else ""
    # Every line could be one number, but 12,50 could also be two.
    first, width = whole.index(True), _width(data, ",")
    if width > 1 and (
        by_position or (first and len(re.split(r",(?! )", lines[first - 1])) == width)
    ):
        return ","
    counters = [re.fullmatch(r"(\d+),\d+\s*", line) for line in lines[first:]]
    if not first and len(counters) > 2 and all(counters):
        values = [int(match[1]) for match in counters if match]
        if all(0 <= b - a <= 1 for a, b in itertools.pairwise(values)):
            raise ValueError(
                f"row 1, {lines[0].strip()!r}, is ambiguous: it may be one number with a decimal "
                "comma, or a counter and an amount. Add a header, or pass column=1 for the second"
            )
    return ""


def _text(content: bytes, expected: Sequence[str]) -> tuple[str, list[str], str | None]:
    """The text, its first lines that are not empty, and the delimiter if it names one."""
    text = _decode(content, expected).rstrip("\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise ValueError("this is not a table: save it as CSV or xlsx")
    declared = re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text)  # as Excel may write
    text = text[declared.end() :] if declared else text
    lines = itertools.islice(filter(str.strip, io.StringIO(text, newline=None)), SAMPLE)
    return text, list(lines), declared[1] if declared else None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    file = io.StringIO(text, newline=None)
    if delimiter in ("", " "):
        for number, line in enumerate(file, start=1):
            yield number, line.split() if delimiter else [line.strip().strip('"')]
        return
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {start} has a stray quotation mark ({error})") from None


def _spaces_as_tabs(rows: Iterator[Row], lines: list[str]) -> Iterator[Row]:
    """Part a short row of a tabbed file at its spaces, if that gives it the usual cells."""
    tabbed = [line.strip("\n").split("\t") for line in lines if "\t" in line]
    width = _width([line for line in lines if "\t" in line], "\t")
    gaps = [r"\t| {2,}", r"\s+", r"\t|(?<=\d) +(?=\D)|(?<=\D) +(?=\d)"]
    if any(re.search(r"\D \d+$", cell) and not is_amount(cell) for r in tabbed for cell in r):
        del gaps[1:]  # among labels such as "policy 12", one space parts nothing
    is_title = True
    for number, cells in rows:
        is_title &= len(cells) < width
        line = "\t".join(cells).strip(" ")
        if len(cells) < width and not (is_title and re.search(r"\b(19|20)\d\d\b(?![-./,])", line)):
            partings = (re.split(gap, line) for gap in gaps if not is_amount(line))
            cells = next((parts for parts in partings if len(parts) == width), cells)
        yield number, cells


def text_rows(content: bytes, column: str | int | None) -> tuple[Iterator[Row], str]:
    """The rows and the delimiter of a text file of amounts, where 12,50 may be one cell or two."""
    text, lines, declared = _text(content, [column] if isinstance(column, str) else [])
    delimiter = declared or _amounts_delimiter(lines, isinstance(column, int) and column > 0)
    rows = _rows(text, delimiter)
    return _spaces_as_tabs(rows, lines) if delimiter == "\t" else rows, delimiter


def workbook_rows(content: bytes) -> dict[str, Iterator[Row]]:
    """The rows of each visible sheet."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > 5 * LARGEST_FILE:
            raise ValueError(f"the workbook unpacks to more than {5 * LARGEST_FILE // 10**6} MB")
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("this is not an xlsx workbook: save it as xlsx or CSV")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and re.search(
                rb"</f>(<v ?/>|<v></v>|</c>)", archive.read(name)
            ):
                raise ValueError("some formulas have no saved value: open the workbook and save it")
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs record too small a range
        for number, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
            yield number, ["" if cell is None else cell for cell in cells]

    return {s.title: rows(s) for s in book.worksheets if s.sheet_state == "visible"}


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > LARGEST_FILE:
        raise ValueError(f"the file is over {LARGEST_FILE // 10**6} MB: keep only what is needed")
    content = path.read_bytes()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old xls workbook, or has a password: save it as xlsx or CSV")
    return content


def is_in_code_page(content: bytes) -> bool:
    """Whether the text's encoding can only be guessed."""
    return not (is_workbook(content) or 0 in content) and "\ufffd" in content.decode(
        errors="replace"
    )


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever is wrong with the file becomes a ValueError that names it."""
    damage = (UnicodeError, zipfile.BadZipFile, zlib.error, csv.Error, SyntaxError, KeyError)
    try:
        yield
    except damage as error:
        raise ValueError(f"{path.name}: the file is damaged, or is not a table ({error})") from None
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None


def read_cells(path: Path, expected: Sequence[str] = ()) -> list[list[str]]:
    """The rows that are not empty, as text. Of a workbook, the sheet with most expected words."""
    with reading(path):
        content = read_bytes(path)
        if is_workbook(content):
            sheets = [[cells for _, cells in rows] for rows in workbook_rows(content).values()]
            words = list(map(plain, expected))
            table = max(
                sheets, key=lambda s: (sum(map(plain(s).__contains__, words)), len(s)), default=[]
            )
        else:
            text, lines, declared = _text(content, expected)
            widths = {mark: _width(lines, mark) for mark in "\t;|,"}
            # In "Surname, Name;mark" the comma is the likelier to be part of a cell.
            likeliest = max(widths, key=lambda k: (widths[k] > 1 and k == "\t", widths[k]))
            table = [cells for _, cells in _rows(text, declared or likeliest)]
    rows = ([unicodedata.normalize("NFC", str(cell)).strip() for cell in row] for row in table)
    return [row for row in rows if any(row)]
