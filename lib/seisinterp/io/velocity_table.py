"""Read a velocity table as people type it or spreadsheets save it."""

import csv
import re
from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.formats import PathLike
from seisinterp.io.typed_text import COMMENT, read_lines

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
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


def read_velocity_table(path: PathLike) -> Array:
    """Rows of zero-offset time (s), velocity (m/s) and optionally S: shape (row, 2 or 3).

    Blanks, tabs, commas or semicolons separate the columns, and `#` starts a comment. Lines of
    words above the numbers are headings, which may name other units.
    """
    if not Path(path).is_file():
        raise FileNotFoundError(f"{path}: no such file; give a velocity table, or a number in m/s")
    lines = read_lines(Path(path), "a table of time and velocity")
    headings: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(lines, 1):
        cells = _cells(COMMENT.sub("", line))
        if not rows and _is_heading(cells):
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


def _is_heading(cells: list[str]) -> bool:
    """A title may hold a number, but a first row with a slip in it must not pass for one."""
    plain = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    # Numbers that are no part of a name, such as t0, or of a date.
    numbers = re.findall(r"(?<![\w./:-])(?:\d*\.)?\d+(?![\d./:-])", " ".join(cells))
    could_be_pick = len(numbers) in (2, 3) and len(" ".join(cells).split()) <= 8
    could_be_pick &= any(float(number) > 300 for number in numbers) and "." in "".join(numbers)
    has_columns = len(cells) in (2, 3) and len(numbers) > 1
    return not (could_be_pick or has_columns) and (plain == 0 or len(cells) > 3 * plain)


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
