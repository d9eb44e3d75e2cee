"""The headers of the traces that are filled or added."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.io.headers import DEAD_IDS, HEADER_SIZE, field, mark
from seisinterp.io.times import milliseconds
from seisinterp.survey.run.conversion import Conversion
from seisinterp.survey.run.source import Source


def complete_headers(headers: Array, index: int, filled: Array, conversion: Conversion) -> None:
    """Write into a gather's `headers` (slot, 240) those that it lacks, and mark the `filled` ones.

    An absent trace copies a neighbour's header, with the planned words; if it is not filled, it
    is flagged dead. A dead trace keeps its own, and gets these words only if it was blank.
    """
    source = conversion.source
    file, words, slots = source.file, source.output.words, source.plan.gathers[index]
    order, made, own = file.encoding.order, words.made[index], words.of(index)
    absent, is_new = ~slots.present, ~slots.present | filled
    headers[absent] = conversion.load(words.lenders[own][absent[made]])[:, :HEADER_SIZE]
    for name in words.values:
        target, values = field(headers, name, order), words.whole(name, own)[is_new[made]]
        limits = np.iinfo(target.dtype)
        target[made & is_new] = np.clip(values, limits.min, limits.max)
    timed, models = source.timed_as(index), source.models(index)
    for name in "delrt", "ns", "dt", *(["time_scalar"] if file.revision else []):
        lenders = models if name in ("ns", "dt") else timed
        field(headers, name, order)[is_new] = file.column(name)[lenders[is_new]]
    identities = file.column("trid")[models]  # a component keeps its own
    alive = np.where(np.isin(identities, DEAD_IDS), 1, np.maximum(identities, 1))
    field(headers, "trid", order)[is_new] = np.where(filled, alive, DEAD_IDS[0])[is_new]
    mark(headers, filled)


def stated_mutes(headers: Array, data: Array, live: Array, source: Source) -> Array:
    """The samples (slot, time) above the mute in each header, if the `live` traces obey theirs."""
    file, order = source.file, source.file.encoding.order
    unit = milliseconds(field(headers, "time_scalar", order), file.revision > 0) / 1000
    starts = field(headers, "delrt", order) * unit if file.t0 is None else file.t0
    ends = (field(headers, "mute", order) * unit - starts) / file.dt
    above = np.arange(file.samples) < ends[:, None] - 1e-6
    is_obeyed = above[live].any() and not data[live, :-1][above[live, 1:]].any()
    return above & is_obeyed
