"""Judge the headers of an output against those of its input, knowing nothing of the plan."""

from collections.abc import Collection, Iterator
from itertools import product

import numpy as np

from seisinterp.gather import Array
from seisinterp.survey.columns import Columns
from seisinterp.survey.measures.counters import comes_in_runs, counts

Faults = Iterator[tuple[str, Array]]  # what the output would do that it must not, and in which rows

_NUMBERS = ("fldr", "tracf"), ("iline", "xline")  # across, and along
_PLACES = "fldr", "ep", "cdp", "iline", "xline", "tracf", "offset", "sx", "sy", "gx", "gy", "gelev"
_EXACT = 0.01  # of a unit: a word that a fit misses by less follows from the numbers
_MOST_TWINS = 12  # traces; where more share all their words, the words identify nothing
_FEWEST_TO_FIT = 12  # traces; fewer can step evenly by chance
_SMALLEST_SHOT = 12  # traces, on average; a file of smaller ones is no file of shots
_SHOTS_STUDIED = 12  # whose nearest neighbours give the usual distance
_FURTHEST_SHOT = 12  # usual distances from a recorded shot; a longer gap lies between two lines


class Check:
    """`rows` says where the traces of `before` are in `after`.

    `placing_words` place a trace in this file, besides the words that usually do.
    """

    def __init__(
        self, before: Columns, after: Columns, rows: Array, placing_words: tuple[str, ...]
    ) -> None:
        self._before = before
        self._after = after
        self._rows = rows
        self._placing_words = placing_words
        usual_words = [name for name in _PLACES if name in after.varying]
        self._places = tuple(dict.fromkeys([*placing_words, *usual_words]))
        self._new = np.delete(np.arange(after.count, dtype=np.int32), rows)
        self._recorded = np.sort(rows[~before["is_auxiliary"]])
        self._live = rows[~before["is_auxiliary"] & ~before["is_dead"]]  # in the input's order

    def faults(
        self, excused: Collection[str] = (), is_finer: bool = False
    ) -> list[tuple[str, Array]]:
        """The user is told that the `excused` words change or repeat, as any may if `is_finer`."""
        words = [name for name in self._places if name not in excused]
        found = [*self._lost_values(excused), *self._unsorted(words), *self._uneven(words)]
        found += self._strays()
        if not is_finer:
            found += self._twins()
        return [(fault, rows) for fault, rows in found if len(rows)]

    def repeated_words(self) -> list[str]:
        """Those that identified a trace, within its gather or alone, and now do not."""
        repeated = []
        for names in (
            self._placing_words,
            *_NUMBERS,
            ("cdp", "offset"),
            ("fldr", "offset"),
            ("cdp",),
        ):
            if names and names[-1] in self._places and len(self._repeats(names)):
                repeated.append(names[-1])
        return list(dict.fromkeys(repeated))

    def _repeats(self, names: tuple[str, ...], most_sharing: int = 1) -> Array:
        """New traces with values that up to `most_sharing` traces shared, and now more do."""
        labels = self._after.labels(names, np.append(self._new, self._recorded))
        new_labels, recorded_labels = np.split(labels, [len(self._new)])
        sharing_before = np.bincount(recorded_labels).max()
        if sharing_before > most_sharing:
            return self._new[:0]
        return self._new[np.bincount(labels)[new_labels] > sharing_before]

    def _twins(self) -> Faults:
        """No trace occurs twice. Where numbers have no room, it may share those of a neighbour."""
        yield "repeat recorded ones", self._repeats((*self._places, "cdpx", "cdpy"), _MOST_TWINS)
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
            old = self._before[name][is_set]
            rows = self._rows[is_set]
            if np.any(old[1:] <= old[:-1]):
                yield f"change the recorded values of {name}", rows[self._after[name][rows] != old]

    def _unsorted(self, words: list[str]) -> Faults:
        """Of the pairs of words by which the file was sorted, up or down, it still is by one."""
        rows = np.sort(np.append(self._live, self._new))
        old = {name: self._steps(name, self._live) for name in words}
        leading = [name for name in words if abs(old[name].sum()) == np.abs(old[name]).sum() > 0]
        faults = []
        for first, second in product(leading, words):
            within = old[second][old[first] == 0]
            if abs(within.sum()) != len(within):
                continue
            outer = self._steps(first, rows) * old[first].sum()
            inner = self._steps(second, rows) * within.sum()
            wrong = np.flatnonzero(np.where(outer == 0, inner, outer) < 0)
            if not len(wrong):
                return
            faults.append((f"break the order by {first}", rows[np.append(wrong, wrong + 1)]))
        yield from faults

    def _steps(self, name: str, rows: Array) -> Array:
        """Whether a word rises (1), stays (0) or falls (−1) from each of the `rows` to the next."""
        return np.sign(np.diff(self._after[name][rows].astype(float))).astype(np.int8)

    def _uneven(self, words: list[str]) -> Faults:
        """A word that stepped evenly with a trace's two numbers, along and across, still does."""
        if len(self._live) < _FEWEST_TO_FIT:
            return
        for pair in _NUMBERS:
            if any(name in self._places and name not in words for name in pair):  # it is excused
                continue
            numbers = np.column_stack([self._centred(name) for name in pair])
            for name in words:
                values = self._centred(name)
                # One pseudo-inverse for all words would raise the peak of memory.
                slopes = np.linalg.lstsq(numbers[self._live], values[self._live])[0]
                misfit = np.abs(values - numbers @ slopes)
                rounding = 1 + np.abs(slopes).sum() / 2
                if misfit[self._live].max() < _EXACT:
                    yield f"break the steps of {name}", self._new[misfit[self._new] > rounding]

    def _centred(self, name: str) -> Array:
        column = self._after[name]
        return column - column[self._live].mean()

    def _strays(self) -> Faults:
        """In a file of shots, a new one lies among recorded ones that belong together."""
        rows = np.arange(self._after.count)
        sources = self._after.lengths("sx", rows) + 1j * self._after.lengths("sy", rows)
        known = np.unique(sources[self._live])
        if not 2 < len(known) <= len(self._live) / _SMALLEST_SHOT:
            return
        if not comes_in_runs(sources[self._live]):
            return
        sample = known[:: 1 + len(known) // _SHOTS_STUDIED]
        usual = np.median([np.sort(np.abs(known - source))[1] for source in sample])
        for source in np.setdiff1d(sources[self._new], known):
            if np.abs(known - source).min() > _FURTHEST_SHOT * usual:
                yield "lie far from every shot", self._new[sources[self._new] == source]
