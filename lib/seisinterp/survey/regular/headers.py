"""The trace headers of a group's nodes: their geometry, and whatever was constant."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io import headers, new_headers
from seisinterp.io.times import restate_times
from seisinterp.io.tracefile import TraceFile
from seisinterp.survey.columns import Columns
from seisinterp.survey.regular.gathers import Group
from seisinterp.survey.regular.grid import Grid
from seisinterp.survey.regular.output import Output
from seisinterp.survey.regular.stations import Stations

_OWN_BYTES = slice(180, headers.HEADER_SIZE)  # in which SU and SEG-Y keep different things
_SU_TRACE_COUNT = "205:4"  # it would be out of date
_FINER_SCALARS = -10, -100, -1000  # for coordinates that the file's own scalar would round
_TOLERANCE = 0.006  # of the file's unit: hundredths will always do
_OFFSET_TOLERANCE = 0.5  # the same, if the only axis is the offset, whose field has whole units
_LARGEST_COORDINATE = np.iinfo(np.int32).max


class Headers:
    """Makes the headers of one `group`, for the `output`."""

    def __init__(
        self, file: TraceFile, columns: Columns, group: Group, grid: Grid, output: Output
    ) -> None:
        self._group = group
        self._grid = grid
        self._output = output
        self._metres = file.metres
        self._stations = Stations(group.layout, grid)
        self._varying = {name for name in columns.varying if np.ptp(columns[name][group.traces])}
        self._template = _template(file, group, self._varying, output)

        own_scalar = int(columns["scalco"][group.traces[0]])
        self._scalar = own_scalar
        self._coordinates = []
        if group.layout.vectors is not None or grid.has_midpoints:
            self._coordinates += ["sx", "sy", "gx", "gy"]
            self._scalar = self._fine_scalar(own_scalar)
        had_centres = file.format == "segy" and columns["cdpx"][group.traces].any()
        has_moved = self._scalar != own_scalar or self._varying & {"cdpx", "cdpy"}
        knows_centres = group.layout.midpoints is not None and output.form == "segy"
        if knows_centres and (grid.has_midpoints or (had_centres and has_moved)):
            self._coordinates += ["cdpx", "cdpy"]

    def of(self, nodes: Array, is_new: Array, is_dead: Array) -> Array:
        """The headers (node, 240) of the `nodes`, with the marks of new and of dead traces."""
        order = self._output.encoding.order
        fields = self._geometry(nodes)
        unit = headers.scaled(np.ones(()), np.array(self._scalar))
        values = {name: fields[name] / unit for name in self._coordinates}
        if self._coordinates:
            values["scalco"] = np.array(self._scalar)
        values["offset"] = fields["offset"]
        values |= self._numbers(nodes)

        block = np.tile(self._template, (len(nodes), 1))
        for name, value in values.items():
            headers.put(block, name, order, value)
        new_headers.number_traces(block, order, self._group.first_row + nodes)
        headers.field(block, "trid", order)[is_dead] = headers.DEAD_ID
        headers.mark(block, is_new)
        return block

    def check(self) -> None:
        """Raise ValueError if a field cannot hold its value at the grid's first or last node."""
        neither = np.zeros(2, dtype=bool)
        self.of(np.array([0, self._grid.size - 1]), neither, neither)

    def _geometry(self, nodes: Array) -> dict[str, Array]:
        """The coordinates and the offset of the `nodes`, in the file's unit, by their fields."""
        midpoints, vectors, offsets = (part / self._metres for part in self._stations.of(nodes))
        fields = {"offset": offsets}
        for prefix, share in ("s", -0.5), ("g", 0.5), ("cdp", 0.0):
            fields[prefix + "x"], fields[prefix + "y"] = (midpoints + share * vectors).T
        return fields

    def _numbers(self, nodes: Array) -> dict[str, Array]:
        """The counters of bins and lines, and of the traces within a bin; all from 1."""
        bins, within = np.divmod(nodes, self._grid.bin_size)
        if not self._grid.has_midpoints:
            return dict.fromkeys(self._varying & {"cdpt", "tracf"}, within + 1)
        numbers = {"cdp": bins + 1, "cdpt": within + 1}
        if self._output.form == "segy":
            indices = self._grid.indices(nodes)
            numbers["iline"] = indices.get("y", np.zeros_like(nodes)) + 1
            numbers["xline"] = indices.get("x", np.zeros_like(nodes)) + 1
        return numbers

    def _fine_scalar(self, of_input: int) -> int:
        """The scalar `of_input` coordinates, or the first finer one that is fine enough."""
        fields = self._geometry(np.arange(self._grid.size))
        del fields["offset"]
        values = np.array([*fields.values()])
        tolerance = _OFFSET_TOLERANCE if self._grid.names == ("offset",) else _TOLERANCE
        chosen = of_input
        for scalar in of_input, *_FINER_SCALARS:
            unit = headers.scaled(np.ones(()), np.array(scalar))
            if np.abs(values).max() / unit < _LARGEST_COORDINATE:
                chosen = scalar
                if np.abs(np.rint(values / unit) * unit - values).max() <= tolerance:
                    break
        return chosen


def _template(file: TraceFile, group: Group, varying: set[str], output: Output) -> Array:
    """The group's first header (1, 240) as the output needs it, with the `varying` fields zero."""
    order = file.encoding.order
    header = file.records(group.traces[:1])[:, : headers.HEADER_SIZE].copy()
    for name in varying:
        headers.put(header, name, order, 0)
    if file.is_weighted:  # the samples are written at their true size
        headers.put(header, "weighting", order, 0)
    if headers.is_marked(headers.field(header, "mark", order), order).any():
        headers.put(header, "mark", order, 0)
    if file.format == "su":
        headers.put(header, _SU_TRACE_COUNT, order, 0)
    restate_times(header, order, file.revision > 0, output.has_time_scalar, group.t0)
    if output.form != file.format:
        scalar = headers.field(header, "time_scalar", order) * output.has_time_scalar
        header[:, _OWN_BYTES] = 0
        headers.put(header, "time_scalar", order, scalar)
    if order != output.encoding.order:
        headers.swap_bytes(header, output.form)
    new_headers.set_trace_sampling(
        header, output.form, output.encoding.order, file.samples, file.dt
    )
    return header
