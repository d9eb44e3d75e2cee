"""Judge the headers of an output against those of its input, knowing nothing of the plan."""

from collections.abc import Collection, Iterator
from itertools import product

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.geometry.columns import Columns
from seisinterp.survey.geometry.counters import comes_in_runs, counts
from seisinterp.survey.geometry.limits import LINE, LONGEST_GAP

Faults = Iterator[tuple[str, Array]]  # what the output would do that it must not, and in which rows

_NUMBERS = ("fldr", "tracf"), ("iline", "xline")  # across, and along
_PLACES = "fldr", "ep", "cdp", "iline", "xline", "tracf", "offset", "sx", "sy", "gx", "gy", "gelev"
_EXACT = 0.01  # of a unit: a word that a fit misses by less follows from the numbers


class Check:
    """`rows` says where the traces of `before` are in `after`; `own` words also place a trace."""

    def __init__(self, before: Columns, after: Columns, rows: Array, own: tuple[str, ...]) -> None:
        self._before, self._after, self._rows = before, after, rows
        self._own = own
        self._places = tuple(dict.fromkeys([*own, *(n for n in _PLACES if n in after.varying)]))
        self._new = np.delete(np.arange(after.count, dtype=np.int32), rows)
        self._recorded = np.sort(rows[~before["is_auxiliary"]])
        self._live = rows[~before["is_auxiliary"] & ~before["is_dead"]]  # in the input's order

    def faults(
        self, excused: Collection[str] = (), is_finer: bool = False
    ) -> list[tuple[str, Array]]:
        """The user is told that the `excused` words change or repeat, as any may if `is_finer`."""
        words = [name for name in self._places if name not in excused]
        found = [*self._lost_values(excused), *self._unsorted(words), *self._uneven(words)]
        found += [*self._strays(), *([] if is_finer else self._twins())]
        return [fault for fault in found if len(fault[1])]

    def repeated_words(self) -> list[str]:
        """Those that identified a trace, within its gather or alone, and now do not."""
        names = [self._own, *_NUMBERS, ("cdp", "offset"), ("fldr", "offset"), ("cdp",)]
        names = [own for own in names if own and own[-1] in self._places]
        return list(dict.fromkeys(own[-1] for own in names if len(self._repeats(own))))

    def _repeats(self, names: tuple[str, ...], usual: int = 1) -> Array:
        """New traces with values that up to so many traces shared, and now more do."""
        labels = self._after.labels(names, np.append(self._new, self._recorded))
        most = np.bincount(labels[len(self._new) :]).max()
        return self._new[(np.bincount(labels)[labels[: len(self._new)]] > most) & (most <= usual)]

    def _twins(self) -> Faults:
        """No trace occurs twice. Where numbers have no room, it may share those of a neighbour."""
        yield "repeat recorded ones", self._repeats((*self._places, "cdpx", "cdpy"), LINE)
        for pair in _NUMBERS:
            if not any(counts(self._before[name]) for name in pair):  # junk repeats by chance
                continue
            rows = self._repeats(pair)
            beside = np.searchsorted(self._recorded, rows) - np.array([[1], [0]])
            neighbours = self._recorded[np.clip(beside, 0, len(self._recorded) - 1)]
            is_same = [self._after[name][neighbours] == self._after[name][rows] for name in pair]
            yield f"repeat a {pair[1]}", rows[~np.all(is_same, axis=0).any(axis=0)]

    def _lost_values(self, excused: Collection[str]) -> Faults:
        """Recorded traces keep every word that is not a plain trace counter."""
        for name in sorted({*self._before.varying} - {*excused}):
            is_set = self._before[name] != 0
            old, rows = self._before[name][is_set], self._rows[is_set]
            if np.any(old[1:] <= old[:-1]):
                yield f"change the recorded values of {name}", rows[self._after[name][rows] != old]

    def _unsorted(self, words: list[str]) -> Faults:
        """Of the pairs of words by which the file was sorted, up or down, it still is by one."""
        rows, faults = np.sort(np.append(self._live, self._new)), []
        old = {name: self._steps(name, self._live) for name in words}
        leading = [name for name in words if abs(old[name].sum()) == np.abs(old[name]).sum() > 0]
        for first, second in product(leading, words):
            within = old[second][old[first] == 0]
            if abs(within.sum()) == len(within):
                outer = self._steps(first, rows) * old[first].sum()
                ways = np.where(outer == 0, self._steps(second, rows) * within.sum(), outer)
                if ways.min() >= 0:
                    return
                wrong = np.flatnonzero(ways < 0)
                faults.append((f"break the order by {first}", rows[np.append(wrong, wrong + 1)]))
        yield from faults

    def _steps(self, name: str, rows: Array) -> Array:
        return np.sign(np.diff(self._after[name][rows].astype(float))).astype(np.int8)

    def _uneven(self, words: list[str]) -> Faults:
        """A word that stepped evenly with a trace's two numbers, along and across, still does."""
        for pair in _NUMBERS:
            if len(self._live) >= LINE and {*pair} & {*self._places} <= {*words}:
                numbers = np.column_stack([self._centred(name) for name in pair])
                for name, values in zip(words, map(self._centred, words), strict=True):
                    # One pseudo-inverse for all words would raise the peak of memory.
                    slopes = np.linalg.lstsq(numbers[self._live], values[self._live])[0]
                    misfit = np.abs(values - numbers @ slopes)
                    rounding = 1 + np.abs(slopes).sum() / 2
                    if misfit[self._live].max() < _EXACT:
                        yield f"break the steps of {name}", self._new[misfit[self._new] > rounding]

    def _centred(self, name: str) -> Array:
        return self._after[name] - self._after[name][self._live].mean()

    def _strays(self) -> Faults:
        """In a file of shots, a new one lies among recorded ones that belong together."""
        rows = np.arange(self._after.count)
        sources = self._after.lengths("sx", rows) + 1j * self._after.lengths("sy", rows)
        known = np.unique(sources[self._live])
        if 2 < len(known) <= len(self._live) / LINE and comes_in_runs(sources[self._live]):
            usual = np.median(
                [np.sort(np.abs(known - own))[1] for own in known[:: 1 + len(known) // LINE]]
            )
            for own in np.setdiff1d(sources[self._new], known):
                if np.abs(known - own).min() > LONGEST_GAP * usual:
                    yield "lie far from every shot", self._new[sources[self._new] == own]
