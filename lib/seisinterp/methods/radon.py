"""Method `radon`: the sparse Radon transform, with one weight for all frequencies.

The reweighted least squares are those of Trad, Ulrych and Sacchi (2003), Latest views of the
sparse Radon transform, Geophysics 68, 386–399. That weights from other frequencies suppress the
aliases is the idea of Herrmann, Mojesky, Magesan and Hugonnet (2000), De-aliased, high-resolution
Radon transforms, SEG Expanded Abstracts.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from seisinterp.binning import typical_spacing
from seisinterp.checks import check_choice, check_count, check_positive
from seisinterp.gather import Array, Result
from seisinterp.methods.neighbourhoods import Patch, in_neighbourhoods, symmetric_grid
from seisinterp.scatter import Scatter
from seisinterp.transforms.radon import Radon


class _Setting(NamedTuple):
    traces: int
    steepest: float
    damping: float


# By the curve, and whether there are several gathers. Parabolas follow an event further than lines.
_SETTINGS = {
    ("linear", False): _Setting(traces=4, steepest=2.0, damping=0.01),
    ("parabolic", False): _Setting(traces=6, steepest=3.0, damping=0.005),
    ("linear", True): _Setting(traces=16, steepest=0.8, damping=0.03),
    ("parabolic", True): _Setting(traces=16, steepest=1.0, damping=0.01),
}
# Trace spacings. The direct wave is straight, and is strongest where offsets are smaller than this.
# No usual spread begins at this very offset, so rounding does not decide.
_NEAR_THE_SOURCE = 4.2
_DAMPING_TO_DENOISE = 2.0  # `interpolate` puts back what is taken beyond the measured noise
_TRACES_TO_DENOISE = 12  # at least, since noise averages out only over many
_LEAST_DAMPING = 1e-5  # below it, traces at one position make the system singular in float32
# Over the width of a patch, neighbouring curves part by a dominant period over this number. Up to
# so many times the dominant frequency, they can then stand for the events between them.
_CURVES_A_PERIOD = 3
_MOST_CURVES = (12, 150)  # across and along, on either side of zero; a wide gap would want more
# An event lies between two curves, and lasts into the next window. Standard deviations, in steps
# of the window, of the slope across and of the slope along.
_BLUR = (0.4, 0.0, 0.6)
_FAINTEST = 1e-12  # a weight, of their sum; it keeps a silent window's system regular


def fill(
    gather: Scatter,
    *,
    curve: str | None = None,
    iterations: int = 5,
    damping: float | None = None,
    steepest: float | None = None,
    steepest_across: float = 0.5,
    traces: int | None = None,
    gathers: int = 6,
    window: float = 10.0,
    denoise: bool = False,
) -> Result[Scatter]:
    """Fit each patch with a few events along lines or parabolas, and draw them through its gaps.

    At each frequency the model m = W Lᴴ (L W Lᴴ + μ)⁻¹ d fits the live traces d. The weight W of
    a curve is the last model's power, summed over the frequencies. An alias moves from curve to
    curve with the frequency and so gathers little weight, which is why gaps may be regular.

    Parameters
    ----------
    curve
        "linear", t = τ + p·x, or "parabolic", t = τ + q·x². By default parabolas, if `x` is
        an offset and no trace lies beside the source. Across gathers, events are straight.
    iterations
        How often the weights are renewed. More make the model sparser.
    damping
        μ, the power of the noise over that of the signal; by default 0.005 to 0.03, or 2 to
        `denoise`.
    steepest, steepest_across
        The largest dip along and across the gathers, in dominant periods from one live position
        to the next. That of a parabola is taken at the patch's largest offset.
    traces, gathers, window
        A patch's live traces, the live gathers that they come from in a volume, and its length
        in dominant periods.

    Returns
    -------
    The estimate of all traces.
    """
    if curve is None:
        curve = _usual_curve(gather)
    check_choice("curve", curve, ("linear", "parabolic"))
    usual = _SETTINGS[curve, len(gather.gathers) > 1]
    if damping is None:
        damping = _DAMPING_TO_DENOISE if denoise else usual.damping
    if steepest is None:
        steepest = usual.steepest
    if traces is None:
        traces = max(usual.traces, _TRACES_TO_DENOISE) if denoise else usual.traces
    check_count("iterations", iterations)
    check_positive("damping", damping)
    check_positive("steepest", steepest)
    check_positive("steepest_across", steepest_across)
    noise = np.float32(max(damping, _LEAST_DAMPING))

    def predict(patch: Patch) -> Array:
        patch = _straightened(patch, curve)
        grid = _slopes(patch.widths, (steepest_across, steepest))
        slopes = grid.reshape(2, -1)
        radon = Radon(patch.sources, slopes, patch.frequencies)
        identity = np.eye(patch.sources.shape[1], dtype=np.float32)

        model = radon.stack(patch.spectra)
        for _ in range(iterations):
            weights = _weights(model, grid.shape[1:])
            system = radon.covariance(weights) + noise * identity
            model = weights * radon.stack(np.linalg.solve(system, patch.spectra[..., None])[..., 0])
        return Radon(patch.targets, slopes, patch.frequencies).spread(model)

    sizes = {"gathers": gathers, "traces": traces}
    filled = in_neighbourhoods(predict, gather, **sizes, window=window, denoise=denoise)
    return Result(filled, "radon")


def _usual_curve(gather: Scatter) -> str:
    is_far = np.abs(gather.x).min() > _NEAR_THE_SOURCE * typical_spacing(gather.nodes)
    return "parabolic" if gather.x_is_offset and is_far else "linear"


def _straightened(patch: Patch, curve: str) -> Patch:
    """The same traces, on axes along which each `curve` is a straight line."""
    positions = np.hstack([patch.sources, patch.targets])
    if curve == "parabolic":
        farthest = max(np.abs(positions[1]).max(), 1)
        positions[1] = positions[1] ** 2 / (2 * farthest)
    count = patch.sources.shape[1]
    # With τ in the middle of the patch, an event stays within its time window.
    positions -= positions[:, :count].mean(axis=1, keepdims=True)
    return patch._replace(sources=positions[:, :count], targets=positions[:, count:])


def _slopes(widths: Array, steepest: tuple[float, float]) -> Array:
    """As many slopes as a patch of these `widths` can tell apart, as (2, across, along)."""
    counts = np.minimum(np.round(widths * steepest * _CURVES_A_PERIOD), _MOST_CURVES)
    return symmetric_grid(steepest, counts)


def _weights(model: Array, shape: tuple[int, ...]) -> Array:
    """Each curve's share (window, curve) of the power of `model` (frequency, window, curve)."""
    power = _shares(np.sum(np.abs(model) ** 2, axis=0))
    blurred = gaussian_filter(power.reshape(-1, *shape), _BLUR, mode="nearest")
    return _shares(blurred.reshape(power.shape)) + np.float32(_FAINTEST)


def _shares(power: Array) -> Array:
    """`power` (window, curve) with a sum of one in each window that is not silent."""
    return power / np.maximum(power.sum(axis=1, keepdims=True), np.finfo(np.float32).tiny)
