"""Read a velocity table as people type it or spreadsheets save it."""

import re
import warnings
from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.formats import PathLike
from seisinterp.survey.typed.headings import Heading, read_heading
from seisinterp.survey.typed.text import COMMENT, cells, read_lines

Rows = list[tuple[str, list[str]]]  # what a message calls each, and its cells

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_SOUND = 300  # m/s; a line with a larger number and a decimal may be a pick
_LONGEST_ROW = 8  # words of a pick that was typed with its units
_WORDS_A_NUMBER = 3  # a line with more is a title
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_RADAR = 2e7, 3e8  # m/s, from slower than in water to light in air
# Outside these ranges a unit or the order of the columns is wrong.
_COLUMNS = (
    ("time", 0, 30, "times are in s, unless a heading says ms"),
    ("velocity", 50, 20_000, "velocities are in m/s, unless a heading says km/s or ft/s"),
    ("heterogeneity", 0.1, 20, "the columns are time, velocity and, optionally, S"),
)


def read_velocity_table(path: PathLike) -> Array:
    """Rows of zero-offset time (s), velocity (m/s) and optionally S: shape (row, 2 or 3).

    Blanks, tabs, commas or semicolons separate the columns, and `#` starts a comment. A heading
    may name other units, or put velocity first. Seismic Unix's tnmo= and vnmo= are read too.
    """
    if not Path(path).is_file():
        raise FileNotFoundError(f"{path}: no such file; give a velocity table, or a number in m/s")
    lines = read_lines(Path(path), "a table of time and velocity")
    bare = [COMMENT.sub("", line) for line in lines]
    try:
        if re.search(r"\b[tv]nmo\s*=", " ".join(bare)):
            return _table(_seismic_unix_rows(" ".join(bare)), [])
        rows = [(f"line {number}", cells(line)) for number, line in enumerate(bare, 1)]
        start = next((n for n, (_, row) in enumerate(rows) if not _is_heading(row)), len(rows))
        return _with_headings([row for row in rows[start:] if row[1]], lines[:start], path)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _with_headings(rows: Rows, above: list[str], path: PathLike) -> Array:
    """Units in a title or a comment count only if the table makes no sense without them."""
    if not rows:
        raise ValueError("no rows of time and velocity, such as '0.5 1800'")
    # A comment after a heading is no part of it.
    above = [COMMENT.sub("", line) if cells(COMMENT.sub("", line)) else line for line in above]
    headings = [read_heading(line) for line in above]
    typed = [line for line in above if cells(COMMENT.sub("", line))]
    for line, heading in zip(above, headings, strict=True):
        strangers = heading.strangers(columns=len(rows[0][1]), is_last=line in typed[-1:])
        if strangers:
            raise ValueError(
                f"heading {strangers[0]!r} is not understood; the columns are time, velocity and, "
                "optionally, S. Start a title or a comment with #"
            )
    try:
        table = _table(rows, [heading for heading in headings if heading.is_plain])
    except ValueError:
        return _table(rows, headings)
    obeyed = {None, 1, *(heading.speed for heading in headings if heading.is_plain)}
    if any(heading.speed not in obeyed for heading in headings):
        warnings.warn(f"{path}: only a heading, such as 't v(ft/s)', sets units", stacklevel=2)
    return table


def _table(rows: Rows, headings: list[Heading]) -> Array:
    """The heading nearest to the numbers wins."""
    seconds = 1.0
    speed = 1.0
    for heading in headings:
        seconds = heading.seconds or seconds
        speed = heading.speed or speed
    is_turned = any(heading.has_velocity_first for heading in headings)
    table: list[list[float]] = []
    for place, row in rows:
        if is_turned:
            row = [*reversed(row[:2]), *row[2:]]
        try:
            table.append(_row(row, [seconds, speed, 1], table))
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
    return np.array(sorted(table))


def _seismic_unix_rows(text: str) -> Rows:
    """One function as `sunmo` takes it: tnmo=0,1 vnmo=1500,2000."""
    _, *pieces = re.split(r"(\w+)\s*=", re.sub(r"[<>]\s*\S+|\|.*", "", text))
    values = (re.findall(r"[^\s,;\\\"']+", piece) for piece in pieces[1::2])
    lists = dict(zip(pieces[::2], values, strict=True))
    strangers = {*lists} - {"tnmo", "vnmo", "cdp"}
    if strangers:
        raise ValueError(f"{min(strangers)}= is not understood; keep only tnmo= and vnmo=")
    times = lists.get("tnmo", ["0"])
    speeds = lists.get("vnmo", [])
    has_a_name_twice = len(lists) < len(pieces[::2])
    if has_a_name_twice or len(times) != len(speeds):
        raise ValueError("give one tnmo= and one vnmo=, of the same length, for the whole file")
    return [(f"pick {n}", [*row]) for n, row in enumerate(zip(times, speeds, strict=True), 1)]


def _is_heading(words: list[str]) -> bool:
    """A title may hold a number, but a first row with a slip in it must not pass for one."""
    plain = sum(bool(_NUMBER.fullmatch(cell)) for cell in words)
    # Numbers that are no part of a name, such as t0, or of a date.
    numbers = re.findall(r"(?<![\w./:-])(?:\d*\.)?\d+(?![\d./:-])", " ".join(words))
    is_short = len(" ".join(words).split()) <= _LONGEST_ROW
    has_a_velocity = any(float(number) > _SOUND for number in numbers)
    has_a_time = "." in "".join(numbers)
    could_be_pick = len(numbers) in (2, 3) and is_short and has_a_velocity and has_a_time
    has_columns = len(words) in (2, 3) and len(numbers) > 1
    if could_be_pick or has_columns:
        return False
    return plain == 0 or len(words) > _WORDS_A_NUMBER * plain


def _row(words: list[str], units: list[float], earlier: list[list[float]]) -> list[float]:
    for cell in words:
        if not _NUMBER.fullmatch(cell):
            raise ValueError(f"{cell!r} is not a plain number; start a comment with #")
    allowed = [len(earlier[0])] if earlier else [2, 3]
    if len(words) not in allowed:
        raise ValueError(
            f"{len(words)} values; every row needs time and velocity, and all or none of them S"
        )
    if units[0] != 1 and _MAY_BE_THOUSANDS.fullmatch(words[0]):
        raise ValueError(f"{words[0]!r} ms is ambiguous; write it without a thousands separator")
    row = [float(cell.replace(",", ".")) * unit for cell, unit in zip(words, units, strict=False)]
    for cell, value, (name, low, high, advice) in zip(words, row, _COLUMNS, strict=False):
        is_radar = name == "velocity" and _RADAR[0] <= value <= _RADAR[1]
        if not (low <= value <= high or is_radar):
            raise ValueError(
                f"{cell!r} is no plausible {name}; {advice}, and thousands are not separated"
            )
    if any(other[0] == row[0] for other in earlier):
        raise ValueError(f"the time {words[0]} comes twice; the table holds one velocity function")
    return row
