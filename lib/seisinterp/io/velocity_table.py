"""Read a velocity table as people type it or spreadsheets save it."""

import codecs
import csv
import re
import unicodedata
from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.formats import PathLike

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_COMMENT = re.compile(
    r"#(?!N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!).*"
)  # not a spreadsheet's error
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SECONDS = {r"ms|msec|millisec\w*": 1e-3, r"s|secs?|seconds?": 1.0}
_METRES_A_SECOND = {"km": 1000.0, "kft": 304.8, "ft|feet": 0.3048, "m": 1.0}
_PER_SECOND = r"(?:\s*/\s*|[ _]per[ _]|[ _]|p)s(?:ec(?:ond)?)?"
# Outside these ranges a unit or the order of the columns is wrong.
_COLUMNS = (
    ("time", 0, 30, "times are in s, unless a heading says ms"),
    ("velocity", 50, 20_000, "velocities are in m/s, unless a heading says km/s or ft/s"),
    ("heterogeneity", 0.1, 20, "the columns are time, velocity and, optionally, S"),
)
_MOST_BYTES = 1_000_000


def read_velocity_table(path: PathLike) -> Array:
    """Rows of zero-offset time (s), velocity (m/s) and optionally S: shape (row, 2 or 3).

    Blanks, tabs, commas or semicolons separate the columns, and `#` starts a comment. Lines of
    words above the numbers are headings, which may name other units.
    """
    lines = _text(Path(path)).splitlines()
    headings: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(lines, 1):
        cells = _cells(_COMMENT.sub("", line))
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
        # A title may hold a number, but a first row with a typing error must not pass for one.
        if not rows and (numbers == 0 or len(cells) > 3 * numbers):
            headings.append(line)
        elif cells:
            if _velocity_comes_first(headings):
                cells[:2] = cells[1::-1]
            try:
                rows.append(_row(cells, _units(headings), rows))
            except ValueError as error:
                raise ValueError(f"{path}, line {number}: {error}") from None
    if not rows:
        raise ValueError(f"{path}: no rows of time and velocity, such as '0.5 1800'")
    return np.array(sorted(rows))


def _text(path: Path) -> str:
    if not path.is_file():
        raise FileNotFoundError(f"{path}: no such file; give a velocity table, or a number in m/s")
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"{path}: too large for a table of time and velocity")
    raw = path.read_bytes()
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", "replace")
    elif b"\0" in raw or raw.startswith(b"PK"):
        raise ValueError(f"{path}: not plain text; save the table as CSV in UTF-8")
    else:
        try:
            text = raw.decode("utf-8-sig")
        except UnicodeDecodeError:  # code pages agree on digits, so only words can come out wrong
            text = raw.decode("cp1252", "replace")
    return unicodedata.normalize("NFKC", text).replace("\x1a", "")


def _cells(line: str) -> list[str]:
    """Split at the strongest separator: a comma is a decimal mark if there is any other."""
    line = line.strip()
    blank_separated = re.search(r"[^\s,]\s+[^\s,]", line) and not re.search(r",\s|\s,|\"", line)
    separator = next((mark for mark in ";\t|" if mark in line), None)
    if separator is None and "," in line and not blank_separated:
        separator = ","
    if separator is None:
        return [cell.strip('"') for cell in line.split()]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells if cell.strip()]


def _velocity_comes_first(headings: list[str]) -> bool:
    """Whether the last heading names a velocity column and then a time column."""
    last = next((line for line in reversed(headings) if re.search(r"\w", line)), "")
    names = _cells(re.sub(r"\(.*?\)|\[.*?\]|#", "", last.lower()))
    return (
        len(names) in (2, 3)
        and names[0].startswith("v")
        and bool(re.match(r"t(ime|0|wt|\b|_)", names[1]))
    )


def _units(headings: list[str]) -> list[float]:
    """What a unit of each column is worth; the heading nearest to the numbers wins."""
    seconds = speed = 1.0
    for heading in map(str.lower, headings):
        for length, worth in _METRES_A_SECOND.items():
            heading, found = re.subn(rf"(?<![a-z])(?:{length}){_PER_SECOND}(?![a-z])", "", heading)
            speed = worth if found else speed
        named = [
            w for word, w in _SECONDS.items() if re.search(rf"(?<![a-z])({word})(?![a-z])", heading)
        ]
        seconds = named[0] if named else seconds
    return [seconds, speed, 1.0]


def _row(cells: list[str], units: list[float], earlier: list[list[float]]) -> list[float]:
    for cell in cells:
        if not _NUMBER.fullmatch(cell):
            raise ValueError(f"{cell!r} is not a plain number; start a comment with #")
    if len(cells) not in ([len(earlier[0])] if earlier else [2, 3]):
        raise ValueError(
            f"{len(cells)} values; every row needs time and velocity, and all or none of them S"
        )
    if units[0] != 1 and _MAY_BE_THOUSANDS.fullmatch(cells[0]):
        raise ValueError(f"{cells[0]!r} ms is ambiguous; write it without a thousands separator")
    row = [float(cell.replace(",", ".")) * unit for cell, unit in zip(cells, units, strict=False)]
    for cell, value, (name, low, high, advice) in zip(cells, row, _COLUMNS, strict=False):
        if not low <= value <= high:
            raise ValueError(
                f"{cell!r} is no plausible {name}; {advice}, and thousands are not separated"
            )
    if any(other[0] == row[0] for other in earlier):
        raise ValueError(f"the time {cells[0]} comes twice; the table holds one velocity function")
    return row
