"""A raw land shot: a first break, ground roll and weak reflections, with statics."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from seisinterp.gather import Array, Gather
from seisinterp.synthetic.wavelets import complex_noise

# Zero-offset time in periods, velocity as a share of the refractor's, and strength.
_REFLECTORS = ((6.0, 1.0, 0.05), (10.0, 1.15, -0.04), (15.0, 1.3, 0.03), (21.0, 1.5, 0.02))
_ROLL_FREQUENCY = 0.45  # of the body waves' peak frequency
_DISPERSION = 1.2  # the longest surface waves are faster than the shortest by this share
_QUALITY = 25.0  # Q of the weathered layer
_SHOT_DELAY = 2  # periods into the record, which leaves a stretch of noise before the shot
_PADDING = 4  # times the record's length, so that the slow ground roll does not wrap around
# The exponent with which arrivals fade about the middle of the padded record. It is high, so that
# those within the record itself keep their strength.
_FADING_POWER = 8


@dataclass(frozen=True)
class Site:
    """The ground and the source. The defaults are those of a small dynamite survey.

    Attributes
    ----------
    frequency
        Peak frequency of the body waves, Hz.
    refractor_velocity, roll_velocity
        Of the first break, and of the shortest surface waves, m/s.
    source_depth
        In m. A shallow source makes the nearest geophone far louder than the next.
    roll_strength
        The ground roll's amplitude over the first break's, at the source.
    statics
        The rms delay of a geophone, in periods.
    coupling
        The rms of the logarithm of a geophone's gain.
    noise
        The rms of ambient noise, as a share of the median trace's.
    """

    frequency: float = 25.0
    refractor_velocity: float = 1700.0
    roll_velocity: float = 250.0
    source_depth: float = 3.0
    roll_strength: float = 1.0
    statics: float = 0.05
    coupling: float = 0.1
    noise: float = 0.01


def land_shot(
    offsets: ArrayLike,
    samples: int = 400,
    dt: float = 0.004,
    site: Site | None = None,
    seed: int = 0,
) -> Gather:
    """Return a shot at the signed `offsets` (m), with `samples` at `dt` (s).

    All its traces are live, and its peak is about one. `site` describes the ground and the source.

    The waves are summed in the frequency domain, so the same `seed` and record length give the
    same record at any `dt` that is fine enough for it, noise included.
    """
    site = site or Site()
    x = np.asarray(offsets, dtype=float)
    generator = np.random.default_rng(seed)
    frequencies = fft.rfftfreq(_PADDING * samples, dt)
    period = 1 / site.frequency

    delays = period * (_SHOT_DELAY + site.statics * generator.standard_normal(len(x)))
    gains = np.exp(site.coupling * generator.standard_normal(len(x)))
    spectra = _body_waves(x, frequencies, site) + _ground_roll(x, frequencies, site)
    spectra *= gains[:, None] * _delayed(frequencies, delays[:, None])
    data = fft.irfft(spectra)[:, :samples] * period / dt

    # Drawn frequency by frequency, so that a finer `dt` only appends numbers.
    draws = complex_noise(generator, (len(frequencies), len(x)))
    noise = fft.irfft(draws.T * _ricker_spectrum(frequencies, site.frequency))[:, :samples]
    data += noise * site.noise * np.median(data.std(axis=1)) / noise.std()
    return Gather(data, dt, x, live=np.ones(len(x), dtype=bool))


def _body_waves(x: Array, frequencies: Array, site: Site) -> Array:
    """Return the spectra (trace, frequency) of reflections, and a first break that falls as 1/r."""
    distance = np.hypot(x, site.source_depth)[:, None]
    spreading = site.source_depth / distance
    spectra = spreading * _delayed(frequencies, distance / site.refractor_velocity)
    for periods, speed_up, strength in _REFLECTORS:
        velocity = speed_up * site.refractor_velocity
        times = np.hypot(periods / site.frequency, x / velocity)[:, None]
        spectra += strength * spreading.mean() * _delayed(frequencies, times)
    return spectra * _ricker_spectrum(frequencies, site.frequency)


def _ground_roll(x: Array, frequencies: Array, site: Site) -> Array:
    """Return the spectra (trace, frequency) of a dispersive surface wave, which falls as 1/√r."""
    distance = np.hypot(x, site.source_depth)[:, None]
    peak = _ROLL_FREQUENCY * site.frequency
    phase_velocity = site.roll_velocity * (1 + _DISPERSION * np.exp(-frequencies / peak))
    times = distance / phase_velocity
    absorption = np.exp(-np.pi * frequencies * times / _QUALITY)
    amplitude = site.roll_strength / _ROLL_FREQUENCY * np.sqrt(site.source_depth / distance)
    wavelet = _ricker_spectrum(frequencies, peak)
    return amplitude * absorption * wavelet * _delayed(frequencies, times)


def _ricker_spectrum(frequencies: Array, peak: float) -> Array:
    """Return the amplitude of a Ricker wavelet of that `peak` frequency, both in Hz."""
    return (frequencies / peak) ** 2 * np.exp(-((frequencies / peak) ** 2))


def _delayed(frequencies: Array, times: Array) -> Array:
    """Return the spectra of impulses at `times`, s. Very late ones fade, or they would wrap."""
    padded_length = 1 / frequencies[1]
    fading = np.exp(-((2 * times / padded_length) ** _FADING_POWER))
    return fading * np.exp(-2j * np.pi * frequencies * times)
