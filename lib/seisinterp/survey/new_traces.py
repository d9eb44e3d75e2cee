"""Headers for new traces between recorded ones."""

import numpy as np

from seisinterp.columns import DEAD_IDS, scaled
from seisinterp.gather import Array
from seisinterp.geometry.blanks import continued
from seisinterp.geometry.layout import Layout
from seisinterp.geometry.new_gathers import Origin
from seisinterp.geometry.slots import Slots
from seisinterp.io.headers import field, field_name, mark
from seisinterp.io.times import OTHER_TIMES, milliseconds
from seisinterp.survey.source import Source

_COORDINATES = ("sx", "sy", "gx", "gy")
# The fields that change from trace to trace in step with position, and the scalar of each.
_INTERPOLATED: dict[str, str | None] = {
    **dict.fromkeys(["fldr", "tracf", "ep", "cdp", "cdpt", "offset", "wevel", "swevel"]),
    **dict.fromkeys(OTHER_TIMES),
    **dict.fromkeys(["gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"], "scalel"),
    **dict.fromkeys(_COORDINATES, "scalco"),
}
_INTERPOLATED_IN_SEGY = {"cdpx": "scalco", "cdpy": "scalco", "iline": None, "xline": None}
_SPARE_WORDS = [field_name(f"{byte}:4") for byte in range(197, 237, 4)]


def complete_headers(headers: Array, slots: Slots, filled: Array, source: Source) -> None:
    """Write into `headers` (slot, 240) those of the absent traces, and mark the `filled` ones.

    An absent trace copies the nearest live trace's header, with numbers, offset, coordinates,
    elevations, statics and mute times interpolated; if it is not filled, it is flagged dead.
    A dead trace keeps its own header, and gets these values only if its geometry was blank.
    """
    layout, order = source.plan.layout, source.file.encoding.order
    nearest, timing, absent = source.nearest_live(slots), source.timing(slots), ~slots.present
    headers[absent] = headers[nearest[absent]]
    for name in "delrt", "ns", "dt", *["time_scalar"] * (source.file.revision > 0):
        values = field(headers, name, order)
        values[filled] = values[(nearest if name in ("ns", "dt") else timing)[filled]]
    identity = field(headers, "trid", order)
    identity[filled], identity[absent & ~filled] = _alive(identity[nearest[filled]]), 2
    mark(headers, filled)

    blank = _is_blank(headers, nearest, layout, order) & ~source.live(slots) & slots.present
    known = slots.present & ~blank
    if known.all() or not known.any():
        return
    for name in "scalco", "scalel", "counit", *layout.key:
        values = field(headers, name, order)
        values[:] = np.where(blank & filled & (values == 0), values[nearest], values)
    has_distances = _offsets_are_distances(headers, known, layout, order)
    for name, scalar in interpolated_fields(headers[known], slots.x[known], layout, order).items():
        values = field(headers, name, order)
        targets = absent | (blank & filled & (values == 0))
        if not values[known].any():
            continue
        worth = _worth(headers, scalar, order)
        estimate = continued(slots.x, slots.x[known], (values * worth)[known]) / worth
        if name == layout.positions.source == "offset" and values[known].min() >= 0:
            estimate = np.abs(slots.x) / layout.columns.metres  # the file keeps no signs
        _set(headers, name, order, np.where(targets, estimate, values))
    if has_distances:  # beside the source they do not change linearly
        offsets, targets = field(headers, "offset", order), absent | (blank & filled)
        signs = np.sign(offsets[nearest]) if offsets[known].min() < 0 else 1
        offsets[targets] = np.rint(signs * _distances(headers, order))[targets]


def headers_between(
    pair: list[Array], origin: Origin, slots: Slots, filled: Array, source: Source
) -> Array:
    """The headers (slot, 240) of a new gather, from the complete ones of its `pair` of models."""
    layout, order = source.plan.layout, source.file.encoding.order
    models, nearer = [source.plan.gathers[index] for index in origin.models], origin.nearer
    lender = source.nearest_live(models[nearer])[models[nearer].nearest(origin.places[nearer])]
    headers = pair[nearer][lender]
    fields = dict.fromkeys(layout.key) | interpolated_fields(pair[0], models[0].x, layout, order)
    for name, scalar in fields.items():
        first, second = (
            continued(places, model.x, field(own, name, order) * _worth(own, scalar, order))
            for own, model, places in zip(pair, models, origin.places, strict=True)
        )
        _set(
            headers,
            name,
            order,
            (first + origin.share * (second - first)) / _worth(headers, scalar, order),
        )
    offsets, recorded = field(headers, "offset", order), models[nearer].present
    if layout.positions.source == "offset":
        is_signed = field(pair[nearer], "offset", order).min() < 0
        _set(
            headers,
            "offset",
            order,
            (slots.x if is_signed else np.abs(slots.x)) / layout.columns.metres,
        )
    elif _offsets_are_distances(pair[nearer], recorded, layout, order):
        _set(headers, "offset", order, np.where(offsets < 0, -1, 1) * _distances(headers, order))
    identity = field(headers, "trid", order)
    identity[:] = np.where(filled, _alive(identity), 2)
    mark(headers, filled)
    return headers


def interpolated_fields(
    headers: Array, x: Array, layout: Layout, order: str
) -> dict[str, str | None]:
    """The fields to interpolate between `headers` at the positions `x`, with their scalars."""
    fields = dict.fromkeys(layout.positions.fields) | _INTERPOLATED
    if layout.columns.format != "segy":
        return fields
    for name in _SPARE_WORDS if len(x) > 3 else []:  # line numbers can be anywhere
        values = field(headers, name, order).astype(float)
        if (
            np.ptp(values)
            and np.abs(continued(x, x[[0, -1]], values[[0, -1]]) - values).max() < 0.5
        ):
            fields[name] = None
    return fields | _INTERPOLATED_IN_SEGY


def stated_mutes(headers: Array, data: Array, live: Array, source: Source) -> Array:
    """The samples (slot, time) above the mute in each header, if the `live` traces obey theirs."""
    file, order = source.file, source.file.encoding.order
    unit = milliseconds(field(headers, "time_scalar", order), file.revision > 0) / 1000
    starts = field(headers, "delrt", order) * unit if file.t0 is None else file.t0
    ends = (field(headers, "mute", order) * unit - starts) / file.dt
    above = np.arange(file.samples) < ends[:, None] - 1e-6
    is_obeyed = above[live].any() and not data[live, :-1][above[live, 1:]].any()
    return above & is_obeyed


def _alive(identities: Array) -> Array:
    """The trace ids for new traces whose models have these; a component keeps its own."""
    return np.where(np.isin(identities, DEAD_IDS), 1, np.maximum(identities, 1))


def _worth(headers: Array, scalar: str | None, order: str) -> Array:
    """What a unit of a field with that `scalar` is worth on each trace."""
    ones = np.ones(len(headers))
    return scaled(ones, field(headers, scalar, order)) if scalar else ones


def _set(headers: Array, name: str, order: str, values: Array) -> None:
    target = field(headers, name, order)
    target[:] = np.clip(np.rint(values), np.iinfo(target.dtype).min, np.iinfo(target.dtype).max)


def _is_blank(headers: Array, nearest: Array, layout: Layout, order: str) -> Array:
    """Which traces lack the key, the position or the coordinates that their neighbour has."""
    blank = np.zeros(len(headers), dtype=bool)
    coordinates = [*_COORDINATES, *["cdpx", "cdpy"] * (layout.columns.format == "segy")]
    for names in filter(None, [layout.key, layout.positions.fields, coordinates]):
        has_them = np.any([field(headers, name, order) != 0 for name in names], axis=0)
        blank |= ~has_them & has_them[nearest]
    return blank


def _offsets_are_distances(headers: Array, known: Array, layout: Layout, order: str) -> bool:
    offsets = np.abs(field(headers, "offset", order)[known].astype(float))
    misfit = np.abs(_distances(headers, order)[known] - offsets).max()
    return not layout.positions.is_offset and np.ptp(offsets) > 4 and misfit <= 2


def _distances(headers: Array, order: str) -> Array:
    """From source to receiver, in the file's unit."""
    sx, sy, gx, gy = (field(headers, name, order).astype(float) for name in _COORDINATES)
    return scaled(np.hypot(gx - sx, gy - sy), field(headers, "scalco", order))
