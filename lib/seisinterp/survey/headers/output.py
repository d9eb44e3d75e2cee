"""The headers and the order that a plan leads to. A plan that fails the check is cut back."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns, field_label
from seisinterp.survey.headers.check import Check
from seisinterp.survey.headers.numbering import NO_STRETCH, make_room, trace_counters
from seisinterp.survey.headers.order import arrange
from seisinterp.survey.headers.words import Words
from seisinterp.survey.plan import Plan

_SETTLE = "if the gathers are wrong, pass --key or --position"
_MOST_CUTS = 3  # of the gathers at fault; what fails after that is cut back to the dead traces
_SORT_WORDS = "tracf", "xline", "iline", "offset", "cdp", "gx", "gy", "fldr", "ep"  # tried first


class Output:
    """What carrying out a `plan` gives, and the `changes` that the user must be told of.

    `rows` has the row of each trace of the file, and `slot_rows` of each slot of each gather.
    `counters` has the first value of each field that counts the output's traces.
    """

    def __init__(self, plan: Plan) -> None:
        columns = plan.geometry.columns
        self.plan = plan
        self.count = columns.count + plan.absent
        self.words = Words(plan)
        self.stretches, self.renumbered = make_room(plan, self.words)
        self.changes = [*self.renumbered.values()]
        self._traces = np.concatenate([slots.traces for slots in plan.gathers])
        self._is_made = np.concatenate(self.words.made)

        if plan.absent:
            self._counting = trace_counters(columns)
            self.rows, self._all_slot_rows = arrange(plan, self._sort_words)
        else:
            self._counting = []
            self.rows = np.arange(columns.count)
            self._all_slot_rows = self._traces
        sizes = [len(slots.x) for slots in plan.gathers]
        self.slot_rows = np.split(self._all_slot_rows, np.cumsum(sizes)[:-1])
        self.counters = {name: max(columns[name][0] - self.rows[0], 1) for name in self._counting}
        if np.any(np.diff(self.rows) < 0):
            self.changes.append("the traces were in no order, and come out sorted")

    def columns(self) -> Columns:
        """The headers of the output. A column is made anew at each use, to save memory."""
        before = self.plan.geometry.columns

        def load(name: str) -> Array:
            if name in self.counters:
                return self.counters[name] + np.arange(self.count)
            is_flag = name.startswith("is_")
            column = np.zeros(self.count, dtype=bool if is_flag else np.int32)
            column[self.rows] = self.stretches.get(name, NO_STRETCH).applied(before[name])
            if not is_flag:
                column[self._all_slot_rows[self._is_made]] = self.words.whole(name)
            return column

        return replace(before, count=self.count, load=load)

    def _sort_words(self) -> Iterator[Array]:
        """Each word on all slots. On a finer grid, decimals tell the new ones apart."""
        columns = self.plan.geometry.columns
        values = self.words.values
        decimals = 2 if self.plan.wishes.is_finer else 0
        for name in dict.fromkeys([*_SORT_WORDS, *values]):
            if name not in values or name in self._counting:
                continue
            word = self.stretches.get(name, NO_STRETCH).applied(columns[name][self._traces])
            word[self._is_made] = values[name].round(decimals)
            yield word
            if name == "offset":
                yield np.abs(word)


def checked_output(plan: Plan) -> Output:
    """The output of as much of the `plan` as passes the check."""
    geometry = plan.geometry
    placing_words: tuple[str, ...] = ()
    if geometry.positions.is_header_field:
        placing_words = (*geometry.key, *geometry.positions.fields)

    output = Output(plan)
    cuts = 0
    while output.plan.absent and not geometry.columns.axes:
        check = Check(geometry.columns, output.columns(), output.rows, placing_words)
        repeated = check.repeated_words()
        faults = check.faults([*output.renumbered, *repeated], plan.wishes.is_finer)
        if not faults:
            if repeated:
                words = " and ".join(map(field_label, repeated))
                output.changes.append(f"for want of room, new traces repeat a neighbour's {words}")
            break
        cuts += 1
        fault, faulty_rows = faults[0]
        is_wrong = np.isin(np.arange(output.count), faulty_rows)
        is_barred = [cuts > _MOST_CUTS or is_wrong[rows].any() for rows in output.slot_rows]
        doubt = f"new traces would {fault}, so {sum(is_barred)} gathers get none; {_SETTLE}"
        output = Output(output.plan.without(is_barred).with_doubt(doubt))

    unplaced = np.sum(~geometry.columns["is_auxiliary"] & np.isnan(geometry.x))
    if unplaced and output.plan.absent:
        output.plan = output.plan.with_doubt(
            f"{unplaced} traces cannot be placed, so new ones may stand for them a second time; "
            "--dead-only adds none"
        )
    return output
