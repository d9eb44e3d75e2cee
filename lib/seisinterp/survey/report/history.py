"""The record of a run that goes into the output's header."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisinterp import __version__
from seisinterp.survey.report.summary import Report
from seisinterp.survey.run.source import Source
from seisinterp.survey.typed.kill_list import as_text

_FULL = 1000  # characters of one value; the whole text header has 3200
_BRIEF = 40  # half a line
_WIDEST_SHARE = 9.999  # above one, since a replaced trace can differ by more than it held


def history(
    report: Report, given: dict[str, Any], source: Source, is_final: bool = True
) -> list[str]:
    """The record of this run, from the fullest wording to the shortest.

    `given` has the options that the user gave, and `report` also those that the method settled.
    Unless it `is_final`, the record has the widest figures possible, to keep room for them.
    """
    plan = source.plan
    grid = f" factor={plan.wishes.factor} key={','.join(plan.geometry.key) or 'none'}"
    if plan.origins:
        grid += f" factor_across={plan.wishes.factor_across}"
    if report.min_snr is not None:
        grid += f" min_snr={report.min_snr:g}"
    marks = "" if source.file.axes else "; new traces have FILL in bytes 237-240"
    if is_final:
        changes = _changes(report.denoised, len(report.replaced), report.removed_share)
    elif given.get("denoise"):
        changes = _changes(source.file.count, source.file.count, _WIDEST_SHARE)
    else:
        changes = _changes(0, int(source.file.is_dead.sum()), None)

    def record(options: Mapping[str, Any], longest: int) -> str:
        method = wording(report.method, options, longest)
        kill = _kill_list(source, longest)
        return f"seisinterp {__version__} fill: method={method}{grid}{kill}{changes}"

    return [
        record(report.options, _FULL) + marks,
        record(report.options, _BRIEF) + marks,
        record(given, _BRIEF) + marks,
        record(given, _BRIEF),
    ]


def wording(method: str, options: Mapping[str, Any], longest: int) -> str:
    """The method and its options on one line, each value cut to its `longest` length."""
    words = [method]
    for name, value in options.items():
        text = "".join(str(value.tolist() if isinstance(value, np.ndarray) else value).split())
        words.append(f"{name}={text if len(text) <= longest else text[: longest - 3] + '...'}")
    return " ".join(words)


def _kill_list(source: Source, longest: int) -> str:
    """The killed traces by their numbers in the input; or, if that list is too long, how many."""
    if source.file.killed is None or not source.file.killed.any():
        return ""
    traces = np.flatnonzero(source.file.killed)
    numbers = as_text(traces)
    return f" kill={numbers}" if len(numbers) <= longest else f" kill=({len(traces)} traces)"


def _changes(denoised: int, replaced: int, removed_share: float | None) -> str:
    text = ""
    if denoised:
        text += f"; {denoised} recorded traces are denoised"
    if replaced:
        text += f"; {replaced} recorded traces are replaced"
    if removed_share is not None:
        text += f"; {min(removed_share, _WIDEST_SHARE):.1%} of the recorded energy is removed"
    return text
