"""Judge each trace of a gather by its size and its spectrum, beside those of its neighbours."""

import numpy as np

from seisinterp.gather import Array
from seisinterp.scatter import Scatter
from seisinterp.screening.decay import Decay, decay_in
from seisinterp.screening.neighbours import NEIGHBOURS, beside
from seisinterp.screening.polarity import reversed_traces, window_spectra

_FAR_MORE = 5.0  # times the neighbours' amplitude; the field data's sound traces stay below it
_RAISED_PEAK = _FAR_MORE / 2  # times their peak; a trace that is loud by its rms needs this too
_FAR_LESS = 7.0  # times; two events that cross with opposite signs cancel nearly as far
_COUPLING = 2.0  # times; so much stronger can a sound channel be than its neighbours
_PASSING = 0.5  # of the energy of a neighbour's window: so much can be one passing event
_ROUNDS = 3  # bad traces side by side hide one another until the worst is out


def no_faults(count: int) -> Array:
    """Return so many empty words, in an array with room for the longest name of a fault."""
    return np.full(count, "", dtype="U8")


def doubts_of(gather: Scatter, period: float) -> Array:
    """Return a word for how each trace of one `gather` is unlike its neighbours, or ""; (trace,).

    The traces are live, about zero and undamaged. `period` is the dominant one, in samples.
    """
    peaks = np.abs(gather.data).max(axis=1, keepdims=True).astype(float)
    unit_peak = (gather.data / peaks).astype(np.float32)  # 1e30 has no square
    spectra = window_spectra(unit_peak, period)
    # Hum goes on between the events, so this mean leans towards the quiet windows.
    bands = peaks * np.mean(np.sqrt(np.abs(spectra)), axis=1) ** 2
    rms = peaks * np.sqrt(np.mean(unit_peak**2, axis=1, keepdims=True))
    sizes = np.hstack([peaks, rms])

    doubts = no_faults(len(gather.x))
    for _ in range(_ROUNDS):
        sound = np.flatnonzero(doubts == "")
        decay = decay_in(gather.data[sound], gather.x[sound], gather.x_is_offset)
        if len(sound) <= NEIGHBOURS:
            break
        doubts[sound] = _outliers(sizes[sound], bands[sound], spectra.shape[1], decay)
        if np.all(doubts[sound] == ""):
            break

    # Events bend at the source, and its two sides may truly differ in sign.
    sides = np.zeros(len(gather.x))
    if decay.source is not None:
        sides = np.sign(gather.x - decay.source)
    for side in np.unique(sides):
        rows = np.flatnonzero((doubts == "") & (sides == side))
        is_reversed = reversed_traces(spectra[rows], gather.x[rows])
        doubts[rows[is_reversed]] = "reversed"
    return doubts


def _outliers(sizes: Array, bands: Array, windows: int, decay: Decay) -> Array:
    """The words for traces of these `sizes` (trace, [peak, rms]) and `bands` (trace, frequency).

    The bands are amplitudes, averaged over so many `windows`.
    """
    stronger, weaker = beside(sizes)
    stronger *= decay.rise[:, None]
    weaker /= decay.fall[:, None]
    peak_ratio, rms_ratio = (sizes / stronger).T
    rms = sizes[:, 1]
    stronger_rms = stronger[:, 1]
    weaker_rms = weaker[:, 1]

    excess = _excess_power(bands, decay)
    # A steady sine of rms r has r² · length² / 4 in all the bands of a window together.
    half_length = bands.shape[1] - 1
    window_energy = (stronger_rms * half_length) ** 2
    is_steady = windows * excess.sum(axis=1) > _PASSING * window_energy
    is_at_zero_frequency = excess.argmax(axis=1) == 0

    # Where several words fit, the later one prevails.
    words = no_faults(len(sizes))
    words[_FAR_LESS * rms < weaker_rms] = "weak"
    words[is_steady] = "humming"
    words[is_steady & is_at_zero_frequency] = "biased"
    words[peak_ratio > _FAR_MORE] = "loud"
    words[(rms_ratio > _FAR_MORE) & (peak_ratio > _RAISED_PEAK)] = "loud"
    return words


def _excess_power(bands: Array, decay: Decay) -> Array:
    """The power in those `bands` (trace, frequency) that are far above the neighbours', or zero."""
    widened = bands.copy()  # a notch in the neighbours' spectra is no hum in this one
    widened[:, 1:-1] = np.max([bands[:, :-2], bands[:, 1:-1], bands[:, 2:]], axis=0)
    usual = beside(widened).stronger * decay.rise[:, None]
    # A trace that is stronger at all frequencies does not hum.
    usual *= np.clip(np.median(bands / usual, axis=1, keepdims=True), 1, _COUPLING)
    return np.where(bands > _FAR_MORE * usual, bands**2, 0)
