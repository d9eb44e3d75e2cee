"""What stands before the traces of the output."""

import numpy as np
from segyio import BinField

from seisinterp.io import new_headers
from seisinterp.io.file_header import (
    IN_FEET,
    LONG_FOLD,
    LONG_TRACES,
    TRACE_COUNT,
    binary_field,
    is_revision_2,
)
from seisinterp.io.new_headers import set_binary_field
from seisinterp.io.npy import npy_header
from seisinterp.io.rsf import parse_history, rsf_axes, rsf_header, time_unit
from seisinterp.io.samples import SEGY_CODES, Encoding
from seisinterp.io.tracefile import METRES, TraceFile
from seisinterp.survey.run.conversion import Conversion
from seisinterp.survey.run.text_header import add_note


def preamble_of(
    conversion: Conversion, history: list[str], least_size: int = 0
) -> tuple[bytearray, str | None]:
    """The output's file headers, of at least `least_size` bytes; and perhaps a warning.

    They hold the first wording in `history` that they have room for.
    """
    if conversion.form == "segy":
        return _segy_preamble(conversion, history, least_size)
    if conversion.form == "su":
        return bytearray(), None
    shortfall = max(least_size - len(_cube_preamble(conversion, history[0])[0]), 0)
    return _cube_preamble(conversion, history[0] + " " * shortfall)


def _segy_preamble(
    conversion: Conversion, history: list[str], least_size: int
) -> tuple[bytearray, str | None]:
    preamble = segy_file_headers(conversion.source.file, conversion.encoding)
    warning = add_note(preamble, conversion.encoding.order, history, least_size)
    return preamble, warning


def segy_file_headers(file: TraceFile, encoding: Encoding) -> bytearray:
    """Return SEG-Y file headers for the traces of `file` in that `encoding`; its own, if any."""
    order = encoding.order
    if file.format == "segy":
        preamble = bytearray(file.preamble)
        if order != file.encoding.order:
            new_headers.swap_binary_header(preamble)
        new_headers.set_sampling(preamble, order, file.samples, file.dt)
    else:
        preamble = new_headers.new_file_header(file.samples, file.dt, order)
    if not file.axes and file.metres == METRES["ft"]:
        set_binary_field(preamble, BinField.MeasurementSystem, order + "h", IN_FEET)
    code = next(code for code, name in SEGY_CODES.items() if name == encoding.name)
    set_binary_field(preamble, BinField.Format, order + "h", code)
    return preamble


def update_counts(
    preamble: bytearray, order: str, traces: int, largest: int, is_fold: bool
) -> None:
    """Update the binary header's counts of `traces`, and of those in the `largest` record."""
    has_long_fields = is_revision_2(preamble)  # they override the short ones
    codes = {BinField.Traces: "h"}
    if is_fold:
        codes[BinField.EnsembleFold] = "h"
    if has_long_fields:
        codes[LONG_TRACES] = "i"
    if has_long_fields and is_fold:
        codes[LONG_FOLD] = "i"
    for byte, code in codes.items():
        # One trace an ensemble means a stack, and stays true.
        if 1 < binary_field(preamble, byte, order + code) < largest <= np.iinfo(code).max:
            set_binary_field(preamble, byte, order + code, largest)
    if is_revision_2(preamble) and binary_field(preamble, TRACE_COUNT, order + "Q"):
        set_binary_field(preamble, TRACE_COUNT, order + "Q", traces)


def _cube_preamble(conversion: Conversion, history: str) -> tuple[bytearray, str | None]:
    """The header of an RSF or .npy file."""
    file = conversion.source.file
    plan = conversion.source.plan
    assert file.axes is not None
    *slow, _, samples = file.axes.shape
    slots = plan.gathers[0]
    count = len(slots.x)
    dx = file.axes.dx / plan.wishes.factor
    across = plan.wishes.factor_across
    if across > 1:
        slow[-1] = (slow[-1] - 1) * across + 1
    if conversion.form == "npy":
        return bytearray(npy_header((*slow, count, samples), conversion.encoding)), None

    is_descending = dx < 0 and plan.geometry.positions.source == "axis"
    in_file = slots.traces[::-1] if is_descending else slots.traces
    x0 = file.axes.x0 - dx * np.argmax(in_file == 0)
    # As a comment, so that no option is mistaken for a key of the header.
    lines = [f"# {history}"]
    warning = None
    if file.format == "rsf":
        keys = parse_history(file.preamble)
        seconds = time_unit(keys)
        lines += [f"n2={count} o2={x0 / file.metres:.12g} d2={dx / file.metres:.12g}"]
        lines += [f"o1={(file.t0 or 0) / seconds:.12g} d1={file.dt / seconds:.12g}"]
        if across > 1:
            lines += [f"n3={slow[-1]} d3={float(keys.get('d3', 1)) / across:.12g}"]
        if keys.get("head") and plan.absent:
            lines.append('head=""')
            warning = (
                f"head={keys['head']} has no rows for new traces, so the output does not name it"
            )
    else:
        x = x0 + dx * np.arange(count)
        lines += rsf_axes(samples, file.dt, file.t0 or 0, x, plan.geometry.positions.is_offset)
        lines += [f"n{axis}={size}" for axis, size in enumerate(slow[::-1], 3)]
    return bytearray(rsf_header(file.preamble, lines, conversion.encoding)), warning
