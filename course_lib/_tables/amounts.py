"""Amounts of money as people write them."""

import re
import warnings
from typing import Any

import numpy as np

from course_lib._arguments import Array

_CURRENCY = r"[A-Z]{0,2}[$¢-¥฿₠-⃀￥]|[A-Z]{3}|" + (
    r"(?i:kr\.?|fr\.?|zł|kč|ft|lei|руб\.?|р\.|円|元|rs\.?|eur(?:os?)?|usd|gbp|dollars?)"
)
_REFERENCE = re.compile(r"(?!USD|EUR|GBP|CHF|CAD|AUD|JPY|CNY|INR|SEK|NOK|DKK|PLN)[A-Z]{3}-?\d+")
_PARTS = re.compile(
    rf"([-−+(]?)\s*({_CURRENCY})?\s*([-−(]?)([.,]?\d[\d.,'’\s]*?(?:[eE][-+]?\d+)?)\s*({_CURRENCY})?([-)]?)"
)


def _style(decimal: str, groups: str) -> re.Pattern[str]:
    whole = (
        rf"[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|[1-9]\d?(?:[{groups}]\d\d)+[{groups}]\d{{3}}|\d*"
    )
    return re.compile(rf"(?:{whole})(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?")


_STYLES = {".": _style(".", r",'’\s"), ",": _style(",", r".'’\s")}
_NOT_DIGITS = {".": re.compile(r"[,'’\s]"), ",": re.compile(r"[.'’\s]")}


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _split(cell: Any) -> re.Match[str] | None:
    text = str(cell).strip()
    return _PARTS.fullmatch(text) if len(text) < 60 else None


def is_amount(cell: Any) -> bool:
    """Whether the cell is a number with either decimal mark. A reference like ABC123 is not."""
    if _is_number(cell):
        return True
    parts = _split(cell)
    if not parts or _REFERENCE.fullmatch(parts[0]):
        return False
    return any(style.fullmatch(parts[4]) for style in _STYLES.values())


def amounts(rows: list[int], cells: list[Any], decimal: str | None, delimiter: str) -> Array:
    """The cells as numbers, all with the one decimal mark that fits them."""
    marks, decided = [decimal] if decimal else [".", ","], "decimal= says"
    digits, currency, doubtful, bare = [], None, None, False
    for row, cell in zip(rows, cells, strict=True):
        if _is_number(cell):
            digits.append(cell)
            continue
        parts = _split(cell)
        fitting = [mark for mark in marks if parts and _STYLES[mark].fullmatch(parts[4])]
        if not parts or not fitting:
            if is_amount(cell):
                raise ValueError(
                    f"row {row}: {cell!r} does not fit the decimal mark {marks[0]!r} that {decided}"
                )
            problem = (
                f"{str(cell)[:40]!r} is not a number"
                if str(cell).strip()
                else "the amount is missing"
            )
            raise ValueError(f"row {row}: {problem}")
        if parts[1].strip("+") or parts[3] or parts[6]:
            raise ValueError(f"row {row}: {cell!r} is negative, and a claim cannot be")
        if sign := parts[2] or parts[5]:
            currency = currency or sign
            if sign != currency:
                raise ValueError(f"row {row}: {cell!r} is not in {currency}, as earlier rows are")
        if len(fitting) < len(marks):
            marks, decided = fitting, f"row {row} has"
        if len(marks) == 2:
            has_mark = "." in parts[4] or "," in parts[4]
            doubtful, bare = doubtful or (has_mark and (row, cell)), bare or not has_mark
        digits.append(parts[4])
    if len(marks) == 2 and doubtful:
        # 1.250 is an ordinary decimal unless the file looks like one where it could be 1250.
        foreign = currency or delimiter == ";" or (bare and delimiter != ",")
        message = (
            f"row {doubtful[0]}: {doubtful[1]!r} is ambiguous, as its separator may mark "
            "thousands or decimals, and no other row tells. Pass decimal='.' or decimal=','"
        )
        if foreign or any("," in str(text) for text in digits):
            raise ValueError(message)
        warnings.warn(f"{message}. It was read with a decimal point", stacklevel=4)
    strip = _NOT_DIGITS[marks[0]].sub
    values = np.array(
        [float(strip("", d).replace(",", ".") if isinstance(d, str) else d) for d in digits]
    )
    if len(bad := np.flatnonzero(~np.isfinite(values) | (values < 0))):
        raise ValueError(f"row {rows[bad[0]]}: {cells[bad[0]]!r} is negative or infinite")
    return values
