"""Lists of traces to treat as dead: `17,40-44`, `tracf=12,13`, or a file of such lines or rows."""

import os
import re
import warnings
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.formats import PathLike
from seisinterp.io.headers import field_name
from seisinterp.io.tracefile import TraceFile
from seisinterp.survey.typed.text import COMMENT, cells, read_lines

KillList = PathLike | Iterable[int | PathLike]

_EXAMPLES = "such as 17,40-44 or tracf=12,13"
_TABLE = "a table has a heading such as 'record channel', and a number under each name"
_COLUMNS = {"record", "ffid", "fldr", "shot", "ep", "channel", "chan", "tracf", "trace", "offset"}
_COLUMNS |= {"cdp", "cmp", "inline", "iline", "crossline", "xline"}
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\"'“”\ufeff\u200b", " "))


def killed_traces(kill: KillList, file: TraceFile) -> Array:
    """Which traces of `file` the list names, shape (trace,). Each item must name at least one."""
    killed = np.zeros(file.count, dtype=bool)
    for place, line in _lines(kill):
        try:
            killed[_traces_of(line, file)] = True
        except ValueError as error:
            raise ValueError(f"{place}: {error}") from None
    return killed


def as_text(traces: Array) -> str:
    """The ascending `traces`, counted from 0, as a list that `killed_traces` reads."""
    runs = np.split(traces + 1, 1 + np.flatnonzero(np.diff(traces) != 1))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)


def _lines(kill: KillList) -> list[tuple[str, str]]:
    """Each line of the list, after what a message should call it."""
    if not isinstance(kill, str | os.PathLike):
        if isinstance(kill, Iterable):
            return [line for item in kill for line in _lines(item)]  # type: ignore[arg-type]
        if not isinstance(kill, Integral) or isinstance(kill, bool):
            raise ValueError("kill takes trace numbers counted from 1, a list as text, or a file")
        return [("kill", str(kill))]
    is_list = isinstance(kill, str) and re.fullmatch(r"[\d\s,;-]+", kill)
    if not is_list and os.path.isfile(kill):  # noqa: PTH113  (Path.is_file raises on a long list)
        return _lines_of_file(Path(kill))
    if not isinstance(kill, str) or not re.match(r"\s*([\w:]+\s*=|[-\d][^/\\]*$)", kill):
        raise FileNotFoundError(f"--kill {str(kill)!r}: no such file, and no list {_EXAMPLES}")
    return [("--kill", line) for line in kill.splitlines()]


def _lines_of_file(path: Path) -> list[tuple[str, str]]:
    """Rows under a heading, such as "ffid channel", become lines of fields."""
    lines: list[tuple[str, str]] = []
    names: list[str] = []  # of the heading in force
    for number, line in enumerate(read_lines(path, "a list of traces"), 1):
        place = f"{path}, line {number}"
        bare = COMMENT.sub("", line).translate(_DASHES)
        row = cells(bare)
        if not row:  # fields and nothing else are a heading, even after a #
            fields = _fields(line.strip("# \t:"))
            if fields and {*fields} <= _COLUMNS:
                names = _heading(fields)
            continue
        names_its_fields = re.search(r"=\s*[-\d]", bare)
        has_letters = re.search(r"[^\W\d]", bare)
        # Under a heading that is understood, any number makes a row; else only a leading one.
        has_number = re.search(r"\d", bare if _COLUMNS & {*names} else row[0])
        if names_its_fields or not (names or has_letters):
            lines.append((place, bare))
        elif not lines and not has_number:
            names = _heading(_fields(bare))
        else:
            lines.append((place, _as_fields(names, bare, place)))
    if not lines:
        raise ValueError(f"{path}: no traces are listed; write lines {_EXAMPLES}")
    if len(lines) > 1 and all(re.fullmatch(r"\s*\d+[\s,;]+\d+\s*", line) for _, line in lines):
        warnings.warn(f"{path}: both columns are taken for trace numbers; {_TABLE}", stacklevel=2)
    return lines


def _heading(fields: list[str]) -> list[str]:
    """A lone column of traces holds their numbers in the file, as one with no heading does."""
    return [] if fields == ["trace"] else fields


def _as_fields(names: list[str], row: str, place: str) -> str:
    """A `row` under a heading of these `names`, in the form "fldr=7 tracf=30"."""
    for name in names:
        if name not in _COLUMNS:
            raise ValueError(f"{place}: its heading {name!r} is not understood; {_TABLE}")
    values = [row] if len(names) == 1 else cells(row)
    if len(values) != len(names):
        raise ValueError(f"{place}: {row.strip()!r} fits no heading; {_TABLE}")
    fields = ["tracf" if name == "trace" else name for name in names]
    return " ".join(f"{field}={value}" for field, value in zip(fields, values, strict=True))


def _fields(heading: str) -> list[str]:
    """The name of each column, less words such as "number"."""
    text = re.sub(r"(?<=\w)[ _](numbers?|no\b\.?|nr\b\.?)|\bfield[ _]?(?=rec)", "", heading.lower())
    return [name.removesuffix("s") for name in cells(text)]


def _traces_of(line: str, file: TraceFile) -> Array:
    """The indices that one line names. If it has several fields, a trace must match them all."""
    numbers, *rest = re.split(r"([\w:]+)\s*=", line.translate(_DASHES))
    spans = _spans(numbers)
    for first, last in spans:
        if not 1 <= first <= last <= file.count:
            wrong = first if first < 1 else last
            raise ValueError(f"there is no trace {wrong}; the file has traces 1 to {file.count}")
    traces = [np.arange(first - 1, last) for first, last in spans]
    if rest:
        if file.axes:
            raise ValueError(f"{file.path} has no trace headers, so give trace numbers")
        masks = [
            _matching(name, text, file) for name, text in zip(rest[::2], rest[1::2], strict=True)
        ]
        traces.append(np.flatnonzero(np.all(masks, axis=0)))
        if not len(traces[-1]):
            raise ValueError(f"no trace matches all of {line.strip()!r}; a line each means any")
    return np.concatenate([np.zeros(0, dtype=int), *traces])


def _matching(name: str, text: str, file: TraceFile) -> Array:
    values = file.column(field_name(name))
    matches = np.zeros(file.count, dtype=bool)
    spans = _spans(text)
    if not spans:
        raise ValueError(f"no number follows {name}=")
    for first, last in spans:
        inside = (values >= first) & (values <= last)
        if not inside.any():
            span = f"{first}-{last}" if last > first else first
            raise ValueError(f"no trace has {name}={span}")
        matches |= inside
    return matches


def _spans(text: str) -> list[tuple[int, int]]:
    spans = []
    for item in filter(None, re.split(r"[\s,;]+", re.sub(r"(?<=\d)\s*-\s+", "-", text))):
        match = re.fullmatch(r"(-?\d{1,10})(?:\.0+|-(-?\d{1,10}))?", item)
        if not match:
            raise ValueError(f"{item!r} is no whole number or range, {_EXAMPLES}")
        first = int(match[1])
        last = int(match[2] or match[1])
        if last < first:
            raise ValueError(f"the range {item} runs backwards")
        spans.append((first, last))
    return spans
