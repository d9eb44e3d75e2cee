"""The picture by which a user judges a filled file."""

import numpy as np
from matplotlib.figure import Figure

from seisinterp.gather import Gather
from seisinterp.plot.panels import amplitude_clip, draw_section, draw_spectrum
from seisinterp.spectra import fk_spectrum


def draw_qc(
    before: Gather, after: Gather, title: str, method: str, expected_snr: float | None = None
) -> Figure:
    """A gather `before` and `after` filling at one clip, over their f-k spectra on one scale."""
    figure = Figure(figsize=(11, 9), layout="constrained")
    figure.suptitle(title, parse_math=False)
    sections, spectra = figure.subplots(2, 2, height_ratios=(3, 2), sharex="row", sharey="row")
    new = int(np.sum(after.live & ~before.live))
    forecast = "" if expected_snr is None else f", expected SNR {expected_snr:.1f} dB"
    titles = (
        f"(a) Input: {before.live.sum()} of {len(before.live)} traces",
        f"(b) Output of {method}: {new} new traces{forecast}",
        "(c) f-k spectrum of the input",
        "(d) f-k spectrum of the output",
    )

    clip = amplitude_clip(before.data[before.live])
    amplitude, _, frequencies = fk_spectrum(after)
    # Leave out the empty band below Nyquist.
    energy = np.cumsum(np.sum(amplitude.astype(float) ** 2, axis=0))
    highest = 1.25 * frequencies[np.searchsorted(energy, 0.998 * energy[-1])]
    for gather, section, spectrum in zip((before, after), sections, spectra, strict=True):
        draw_section(section, gather, clip)
        image = draw_spectrum(spectrum, gather, amplitude.max(), highest)
    for axes, text in zip([*sections, *spectra], titles, strict=True):
        axes.set_title(text, loc="left", fontsize=10)
    for axes in sections[1], spectra[1]:
        axes.set_ylabel("")
    figure.colorbar(image, ax=spectra, label="dB", pad=0.02)
    return figure
