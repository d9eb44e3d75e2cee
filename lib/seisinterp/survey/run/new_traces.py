"""The headers of the traces that are filled or added."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import DEAD_IDS, HEADER_SIZE, field, mark
from seisinterp.io.times import milliseconds
from seisinterp.survey.run.conversion import Conversion
from seisinterp.survey.run.source import Source

_SEISMIC = 1  # the trace id of a live trace of no particular component
_ROUNDING = 1e-6  # samples; a mute that ends on a sample leaves that sample open


def complete_headers(headers: Array, index: int, filled: Array, conversion: Conversion) -> None:
    """Write into a gather's `headers` (slot, 240) those that it lacks, and mark the `filled` ones.

    An absent trace copies a neighbour's header, with the planned words; if it is not filled, it
    is flagged dead. A dead trace keeps its own, and gets these words only if it was blank.
    """
    source = conversion.source
    file = source.file
    order = file.encoding.order
    words = source.output.words
    is_made = words.made[index]
    among_words = words.of(index)
    is_absent = ~source.plan.gathers[index].present
    is_new = is_absent | filled

    lenders = words.lenders[among_words][is_absent[is_made]]
    headers[is_absent] = conversion.load(lenders)[:, :HEADER_SIZE]
    for name in words.values:
        target = field(headers, name, order)
        values = words.whole(name, among_words)[is_new[is_made]]
        limits = np.iinfo(target.dtype)
        target[is_made & is_new] = np.clip(values, limits.min, limits.max)

    models = source.models(index)
    timed_as = source.timed_as(index)
    taken_from = {"ns": models, "dt": models, "delrt": timed_as}
    if file.revision:
        taken_from["time_scalar"] = timed_as
    for name, traces in taken_from.items():
        field(headers, name, order)[is_new] = file.column(name)[traces[is_new]]

    identities = file.column("trid")[models]  # a component keeps its own
    alive = np.where(np.isin(identities, DEAD_IDS), _SEISMIC, np.maximum(identities, _SEISMIC))
    field(headers, "trid", order)[is_new] = np.where(filled, alive, DEAD_IDS[0])[is_new]
    mark(headers, filled)


def stated_mutes(headers: Array, data: Array, live: Array, source: Source) -> Array:
    """The samples (slot, time) above the mute in each header, if the `live` traces obey theirs."""
    file = source.file
    order = file.encoding.order
    seconds = milliseconds(field(headers, "time_scalar", order), file.revision > 0) / 1000
    starts = field(headers, "delrt", order) * seconds if file.t0 is None else file.t0
    ends = (field(headers, "mute", order) * seconds - starts) / file.dt
    is_above = np.arange(file.samples) < ends[:, None] - _ROUNDING
    # Programs differ by a sample in where a mute ends.
    is_obeyed = is_above[live].any() and not data[live, :-1][is_above[live, 1:]].any()
    return is_above & is_obeyed
