"""NumPy's .npy files."""

import io
import threading
import warnings
from pathlib import Path
from tokenize import TokenError

import numpy as np

from seisinterp.io.samples import Encoding
from seisinterp.io.tracefile import Axes, Overrides, TraceFile, with_axes

_LOCK = threading.Lock()  # `catch_warnings` changes the whole process, so threads must take turns


def open_npy(path: Path, overrides: Overrides) -> TraceFile:
    """Return the layout of an array (trace, time) or (…, trace, time). It is never unpickled."""
    shape, transposed, dtype, start = _read_header(path)
    if dtype.kind not in "fiu" or len(shape) < 2 or min(shape) < 1:
        raise ValueError(f"needs real numbers as (trace, time), not {dtype} in shape {shape}")
    if not (overrides.dt and overrides.dx):
        raise ValueError(
            "a .npy file holds no sampling; pass --dt SECONDS and --dx METRES (dt=, dx= in Python)"
        )
    order = ">" if dtype.str.startswith(">") else "<"
    file = TraceFile(
        path=path,
        data_path=path,
        format="npy",
        preamble=b"",
        start=start,
        count=0,
        samples=shape[-1],
        encoding=Encoding(dtype.name, order),
        dt=overrides.dt,
        t0=0.0,
    )
    if shape[-1] == 1:
        file.warnings.append(
            f"its shape is {shape}, so each trace has one sample; if the last axis is not time, "
            "save the array without it"
        )
    axes = Axes(
        shape,
        x0=overrides.x0 or 0,
        dx=overrides.dx,
        is_offset=overrides.x0 is not None,
        transposed=transposed,
    )
    return with_axes(file, axes)


def _read_header(path: Path) -> tuple[tuple[int, ...], bool, np.dtype, int]:
    """Return the shape, whether it is in Fortran's order, the type, and the offset of the data."""
    try:
        with path.open("rb") as stream, _LOCK, warnings.catch_warnings(action="ignore"):
            if np.lib.format.read_magic(stream) == (1, 0):
                shape, transposed, dtype = np.lib.format.read_array_header_1_0(stream)
            else:
                shape, transposed, dtype = np.lib.format.read_array_header_2_0(stream)
            return shape, transposed, dtype, stream.tell()
    except (ValueError, SyntaxError, TypeError, TokenError) as error:
        raise ValueError("not a .npy file, or its header is truncated or damaged") from error


def npy_header(shape: tuple[int, ...], encoding: Encoding) -> bytes:
    """Return what precedes the samples in a .npy file."""
    header = io.BytesIO()
    description = {"descr": encoding.dtype.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, description)
    return header.getvalue()
