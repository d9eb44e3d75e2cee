"""The CSV table of each new trace's expected error."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import BinaryIO

from seisinterp.gather import Array
from seisinterp.survey.qc.section import Estimates


class ErrorTable:
    """Writes a heading to `stream`, and then a row for each new trace. It keeps none in memory.

    `axes` names the columns of a trace's position, such as ["offset"] or ["x", "y"].
    """

    def __init__(self, stream: BinaryIO, axes: Sequence[str]) -> None:
        self._stream = stream
        self._write(
            [["trace", "gather", *axes, "rms", "expected_error", "expected_snr_db", "kept"]]
        )

    def add(
        self, gather: str, numbers: Array, positions: Sequence[Array], estimates: Estimates
    ) -> None:
        """Write the rows of the new traces of the `gather` of that name.

        `numbers` (new trace,) counts them from 1 in the output. `positions` has an array of that
        shape for each of the axes. A cell is empty where there is no forecast.
        """
        rows = []
        for trace, number in enumerate(numbers):
            row = [str(number), gather]
            row += [_cell(axis[trace], ".10g") for axis in positions]
            row.append(_cell(estimates.rms[trace], ".6g"))
            row.append(_cell(estimates.error[trace], ".6g"))
            row.append(_cell(estimates.snr[trace], ".2f"))
            row.append("0" if estimates.is_rejected[trace] else "1")
            rows.append(row)
        self._write(rows)

    def _write(self, rows: Iterable[Sequence[str]]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        self._stream.write(text.getvalue().encode())


def _cell(value: float, style: str) -> str:
    return "" if math.isnan(value) else format(value, style)
