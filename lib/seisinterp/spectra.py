"""The f-k spectrum of a gather, and how much of it is aliased."""

import numpy as np
from scipy import fft

from seisinterp.binning import bin_to_grid, typical_spacing
from seisinterp.gather import Array, Gather

_FEWEST_WAVENUMBERS = 256  # a narrow gather is padded to so many, so that its picture is smooth
# The share of each axis that is tapered at either end. A longer taper smears events less, and
# hides more of the data.
_TAPERED_TRACES = 0.1
_TAPERED_SAMPLES = 0.04


def fk_spectrum(gather: Gather) -> tuple[Array, Array, Array]:
    """Return the amplitude (wavenumber, frequency), and its axes in cycles/km and in Hz.

    Events that arrive later at larger x have positive wavenumber. The amplitude is an integral
    over x, so that it does not grow when a gather is sampled more finely.
    """
    gridded, _ = bin_to_grid(gather)
    traces, samples = gridded.data.shape
    spacing = typical_spacing(gridded.x)
    padded_traces = max(_FEWEST_WAVENUMBERS, 2 * traces)
    # Without a taper the gather's edges smear every event over all wavenumbers and frequencies.
    taper = np.outer(_edge_taper(traces, _TAPERED_TRACES), _edge_taper(samples, _TAPERED_SAMPLES))
    trace_spectra = fft.rfft(gridded.data * taper)
    # The inverse transform along x is what gives later arrivals a positive wavenumber.
    spectrum = fft.ifft(trace_spectra, padded_traces, axis=0, norm="forward") * spacing
    amplitude = np.abs(fft.fftshift(spectrum, axes=0))
    wavenumbers = fft.fftshift(fft.fftfreq(padded_traces, spacing / 1000))
    return amplitude, wavenumbers, fft.rfftfreq(samples, gather.dt)


def aliased_share(gather: Gather, margin: float = 0.0) -> float:
    """Return the share of the energy, from 0 to 1, at wavenumbers below minus `margin` (cycles/km).

    Where all events arrive later at larger x, that energy has wrapped around. The margin leaves
    out what flat events leak across zero. If no offset is positive, the signs are reversed.
    """
    amplitude, wavenumbers, _ = fk_spectrum(gather)
    if gather.x_is_offset and gather.x.max() <= 0:
        wavenumbers = -wavenumbers
    return float(np.sum(amplitude[wavenumbers < -margin] ** 2) / np.sum(amplitude**2))


def _edge_taper(size: int, share: float) -> Array:
    """Return `size` ones, but for a squared sine over that `share` of them at each end."""
    from_nearer_end = np.minimum(np.arange(1, size + 1), np.arange(size, 0, -1))
    ramp = np.minimum(from_nearer_end / (1 + share * size), 1)
    return np.sin(np.pi / 2 * ramp) ** 2
