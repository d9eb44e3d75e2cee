"""What a run did to the recorded samples, measured between the input and the written file."""

from collections.abc import Mapping
from typing import BinaryIO

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.tracefile import TraceFile
from seisinterp.screening import CERTAIN
from seisinterp.survey.report.summary import Report
from seisinterp.survey.run.rewriter import Rewriter


def measure_changes(rewriter: Rewriter, report: Report) -> None:
    """Enter into `report` which recorded traces the finished output changes, and by how much."""
    file = rewriter.file
    # Without denoising, live traces are copied as bytes, so only dead ones can have changed.
    is_denoising = bool(report.options.get("denoise"))
    at_risk = np.flatnonzero(~file.is_auxiliary if is_denoising else file.is_dead)
    recorded = np.zeros(len(at_risk))
    removed = np.zeros(len(at_risk))
    is_in_part = np.zeros(len(at_risk), dtype=bool)
    for block in file.blocks(np.arange(len(at_risk))):
        before = _samples(file, at_risk[block])
        after = rewriter.samples_of(rewriter.read(rewriter.rows[at_risk[block]]))
        is_in_part[block] = ~np.isfinite(before).all(axis=1)
        recorded[block] = np.sum(_finite(before) ** 2, axis=1)
        removed[block] = np.sum(_difference(before, after) ** 2, axis=1)

    is_changed = (removed > 0) & (recorded > 0)
    reasons = _reasons(file, at_risk, is_in_part, report.suspects)
    is_replaced = is_changed & (reasons != "")
    numbers = 1 + at_risk[is_replaced]
    report.replaced = dict(zip(numbers.tolist(), reasons[is_replaced].tolist(), strict=True))
    report.denoised = int(np.sum(is_changed & ~is_replaced))
    if is_denoising:
        report.removed_share = _share(removed[is_changed], recorded)
        report.noise_share = _share(removed[is_changed & ~is_replaced], recorded[~is_replaced])


def write_removed(rewriter: Rewriter, stream: BinaryIO, preamble: bytes) -> None:
    """Write a file like the output that holds the input less the output; new traces are zero."""
    file = rewriter.file
    trace_in_row = np.full(rewriter.count, -1)
    trace_in_row[rewriter.rows] = np.arange(file.count)
    stream.write(preamble)
    for rows in file.blocks(np.arange(rewriter.count)):
        records = rewriter.read(rows)
        after = rewriter.samples_of(records)
        before = np.zeros_like(after)
        is_recorded = trace_in_row[rows] >= 0
        if is_recorded.any():
            before[is_recorded] = _samples(file, trace_in_row[rows[is_recorded]])
        removed = _difference(before, after)
        removed[~_finite(before).any(axis=1)] = 0
        records[:, rewriter.header_size :] = rewriter.conversion.encoding.encode(removed)
        stream.write(records.data)


def _samples(file: TraceFile, traces: Array) -> Array:
    """All that the input's `traces` hold, dead or not, to the precision that methods work in."""
    with np.errstate(over="ignore", invalid="ignore"):  # junk in dead traces
        return file.values(file.records(traces)).astype(np.float32)


def _finite(samples: Array) -> Array:
    return np.where(np.isfinite(samples), samples, 0).astype(float)


def _difference(before: Array, after: Array) -> Array:
    """`before` less `after`, wherever a number was recorded."""
    return np.where(np.isfinite(before), _finite(before) - _finite(after), 0)


def _reasons(
    file: TraceFile, traces: Array, is_in_part: Array, suspects: Mapping[int, str]
) -> Array:
    """Why each of the ascending `traces` would be replaced; "" for a sound one."""
    reasons = np.full(len(traces), "", dtype=object)
    for kind in CERTAIN:
        numbers = [number for number, fault in suspects.items() if fault == kind]
        reasons[np.isin(traces + 1, numbers)] = kind
    reasons[file.is_dead[traces]] = "flagged dead"
    reasons[is_in_part] = "NaN or infinite in part"
    if file.killed is not None:
        reasons[file.killed[traces]] = "killed"
    return reasons


def _share(removed: Array, recorded: Array) -> float:
    return float(removed.sum() / (recorded.sum() or 1))
