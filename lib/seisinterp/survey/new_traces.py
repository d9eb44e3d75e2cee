"""Headers for new traces between recorded ones."""

import numpy as np

from seisinterp.columns import scaled
from seisinterp.gather import Array
from seisinterp.geometry.layout import Layout
from seisinterp.io.headers import field
from seisinterp.io.new_headers import mark

# The fields that change from trace to trace in step with position, and the scalar of each.
_INTERPOLATED: dict[str, str | None] = {
    **dict.fromkeys(["fldr", "tracf", "ep", "cdp", "cdpt", "offset"]),
    **dict.fromkeys(["gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"], "scalel"),
    **dict.fromkeys(["sx", "sy", "gx", "gy"], "scalco"),
}
_INTERPOLATED_IN_SEGY = {"cdpx": "scalco", "cdpy": "scalco", "iline": None, "xline": None}


def complete_headers(
    headers: Array, x: Array, present: Array, live: Array, layout: Layout, order: str
) -> None:
    """Write into `headers` (trace, 240), ascending in `x`, those of the traces that are not `live`.

    A dead trace keeps its own header. One that is not even `present` copies the nearest live
    trace's, with numbers, offset, elevations and coordinates interpolated.
    """
    source = layout.positions.source
    models = np.flatnonzero(live)
    nearest = models[np.rint(np.interp(x, x[models], np.arange(len(models)))).astype(int)]
    headers[~present] = headers[nearest[~present]]
    timing = ["delrt", "ns", "dt", *(["time_scalar"] if layout.columns.format == "segy" else [])]
    for name in "trid", *timing:
        values = field(headers, name, order)
        values[~live] = values[nearest[~live]]
    identity = field(headers, "trid", order)
    identity[~live] = np.maximum(identity[~live], 1)
    mark(headers, ~live)
    if present.all():
        return

    fields = _INTERPOLATED | (_INTERPOLATED_IN_SEGY if layout.columns.format == "segy" else {})
    if layout.positions.is_header_field:
        fields = {source: None} | fields
    for name, scalar in fields.items():
        values = field(headers, name, order)
        if not values.any():
            continue
        worth = (
            scaled(np.ones(len(x)), field(headers, scalar, order)) if scalar else np.ones(len(x))
        )
        known = values[present] * worth[present]
        if name == source == "offset" and known.min() >= 0:
            estimate = np.abs(x[~present]) / layout.columns.metres  # the file keeps no signs
        else:
            estimate = _continue_line(x[~present], x[present], known) / worth[~present]
        limits = np.iinfo(values.dtype)
        values[~present] = np.clip(np.rint(estimate), limits.min, limits.max)


def _continue_line(at: Array, x: Array, values: Array) -> Array:
    """Linear interpolation, continued beyond both ends with the mean slope."""
    slope = (values[-1] - values[0]) / (x[-1] - x[0])
    return np.interp(at, x, values) + slope * (at - np.clip(at, x[0], x[-1]))
