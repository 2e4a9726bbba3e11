"""Find the column of claim amounts in a user's file."""

import itertools
import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from course_lib import _arguments as arg
from course_lib._arguments import Array
from course_lib._tables.amounts import amounts, is_amount
from course_lib._tables.rows import (
    SAMPLE,
    Row,
    is_workbook,
    plain,
    read_bytes,
    reading,
    text_rows,
    workbook_rows,
)

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|somme|gesamt|average|mean)\b(?! loss)")
_LABEL = re.compile(
    r"(claim|policy)?[ _]?(id|no\.?|nr\.?|n°|number|#)|year|ref|reference|index|date"
)
# What stands in the place of an amount, and so is no header: 12O.50, 1.2 million, n/a.
_NOT_A_HEADER = re.compile(
    r"\W*\d[\d\W]*([^\W\d]{1,2}[\d\W]*|million|thousand)?|.*\d[.,]\d.*"
    r"|n/?a|nan|-?inf(inity)?|#\w\S*|null|none|pending|unknown|tbd|[-?]"
)


def _filled(rows: Iterator[Row]) -> Iterator[Row]:
    for number, cells in rows:
        while cells and not str(cells[-1]).strip():
            cells.pop()
        if cells:
            yield number, cells


def _cell(cells: list[Any], position: int) -> Any:
    return cells[position] if position < len(cells) else ""


def _named(sample: list[Row], column: str) -> tuple[int, int] | None:
    """The index of the header in the sample, and the position of the column in it."""
    found = None
    for index, (_, cells) in enumerate(sample):
        if found and is_amount(_cell(cells, found[1])):
            break
        positions = [j for j, cell in enumerate(cells) if plain(cell) == plain(column)]
        if len(positions) > 1:
            raise ValueError(f"columns {positions} are all called {column!r}: pass one number")
        found = (index, positions[0]) if positions else found  # a title may have the same name
    return found


def _first_amounts(sample: list[Row]) -> int:
    """The index of the first row with an amount, other than the year in a title."""
    for index, (_, cells) in enumerate(sample):
        numbers = [str(cell).strip() for cell in cells if is_amount(cell)]
        is_dated = len(numbers) < len(cells) and all(
            re.fullmatch(r"(19|20)\d\d", x) for x in numbers
        )
        later = (row for _, row in sample[index + 1 : index + 4] if len(row) > 1)
        if numbers and not (is_dated and any(not any(map(is_amount, row)) for row in later)):
            return index
    raise ValueError(f"no amounts were found in the first {SAMPLE} rows")


def _is_full(cells: list[Any], width: int) -> bool:
    return len(cells) == width > 1 and all(cell != "" and not is_amount(cell) for cell in cells)


def _locate(sample: list[Row], column: str | int | None) -> tuple[int, int]:
    """The index in the sample of the first row of data, and the position of the amounts."""
    if isinstance(column, str) and (found := _named(sample, column)):
        return found[0] + 1, found[1]
    start = _first_amounts(sample)
    header, data = sample[start - 1][1] if start else [], [cells for _, cells in sample[start:]]
    numeric = [
        j
        for j, cells in enumerate(itertools.zip_longest(*data, fillvalue=""))
        if j < max(len(header), len(data[0]))
        and 2 * sum(map(is_amount, cells)) >= max(sum(cell != "" for cell in cells), 1)
    ] or [next(j for j, cell in enumerate(data[0]) if is_amount(cell))]
    names = ", ".join(repr(_cell(header, j) or j) for j in numeric)
    if isinstance(column, str):
        raise ValueError(f"no column is called {column!r}; those with numbers are {names}")
    if column is None and len(numeric) > 1:
        raise ValueError(f"several columns hold numbers: pass one of {names} as column")
    if column is None and len(header) > 1 and _LABEL.fullmatch(plain(_cell(header, numeric[0]))):
        raise ValueError(f"the only column of numbers is {names}: pass the amounts' name as column")
    position = numeric[0] if column is None else column
    # The data begin under the header, even if their first rows lack a valid amount.
    above = [plain(_cell(cells, position)) for _, cells in sample[:start]]
    headings = [
        i for i, text in enumerate(above) if text and not _NOT_A_HEADER.fullmatch(text[:60])
    ]
    while len(headings) > 1 and _is_full(sample[headings[-2]][1], len(data[0])):
        headings.pop()  # a full row above it is the real header
    if headings:
        return headings[-1] + 1, position
    return next((i for i, text in enumerate(above) if text), start), position


def _sheet(content: bytes, column: str | int | None, sheet: str | None) -> Iterator[Row]:
    sheets = {name: _filled(rows) for name, rows in workbook_rows(content).items()}
    samples = {name: list(itertools.islice(rows, SAMPLE)) for name, rows in sheets.items()}
    names = [n for n, rows in samples.items() if any(is_amount(c) for _, r in rows for c in r)]
    if sheet is not None:
        names = [name for name in sheets if plain(name) == plain(sheet)]
    elif isinstance(column, str):
        names = [name for name in names if _named(samples[name], column)] or names
    if len(names) != 1:
        raise ValueError(f"no single sheet holds the amounts: pass one of {list(sheets)} as sheet")
    return itertools.chain(samples[names[0]], sheets[names[0]])


def _read(path: Path, column: str | int | None, decimal: str | None, sheet: str | None) -> Array:
    content = read_bytes(path)
    if is_workbook(content):
        rows, delimiter = _sheet(content, column, sheet), ";"  # text in a cell may be in any style
    else:
        rows, delimiter = text_rows(content, column)
    rows = _filled(rows)
    sample = list(itertools.islice(rows, SAMPLE))
    start, position = _locate(sample, column)
    width = max(len(cells) for _, cells in sample[max(start - 1, 0) : start + 1])
    numbers, cells = [], []
    for number, row in itertools.chain(sample[start:], rows):
        if delimiter in (",", " ") and len(row) > width:
            raise ValueError(
                f"row {number} has {len(row)} cells instead of {width}: is a number split?"
            )
        if any(
            _TOTAL.match(plain(c)) for j, c in enumerate(row) if j != position and len(str(c)) < 25
        ):
            raise ValueError(f"row {number} is a total and not a claim: remove it")
        numbers.append(number)
        cells.append(_cell(row, position))
    if not cells:
        raise ValueError("there are no amounts under the header")
    if len(cells) == 1 and not decimal and str(cells[0]).count(",") > 1:
        raise ValueError(f"row {numbers[0]}: {cells[0]!r} is ambiguous: put one amount on each row")
    values = amounts(numbers, cells, decimal, delimiter)
    if len(values) > 3 and abs(values[:-1].sum() - values[-1]) <= 1e-9 * values[-1]:
        warnings.warn(f"row {numbers[-1]} is the sum of the others: is it a total?", stacklevel=3)
    return values


def read_claims(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Array:
    """The claim amounts in a CSV, TSV, plain text or xlsx file of up to 100 MB.

    The encoding, delimiter, decimal mark, thousands separators and currency signs are recognised.
    A title, a header and empty rows are passed over. Any other row without a valid amount, or one
    labelled as a total, raises a ValueError that names it. A header must not itself be a number.

    Parameters
    ----------
    column : a name in any letter case, or a position from 0; needed if several hold numbers
    decimal : "." or ","; needed if no amount shows which it is, as when all look like 1,250
    sheet : the name of a sheet; needed if several could be meant
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if column is not None and not isinstance(column, str):
        column = arg.integer("column", column, 0)
    file = Path(path).expanduser()
    with reading(file):
        return _read(file, column, decimal, sheet)
