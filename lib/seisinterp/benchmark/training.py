"""Patches on which to train a learned method, with nothing from the survey that will test it."""

from collections.abc import Iterable

import numpy as np

from seisinterp.benchmark.cases import case_names
from seisinterp.checks import check_count
from seisinterp.datasets import load_dataset
from seisinterp.gather import Array
from seisinterp.synthetic.events import draw_events
from seisinterp.synthetic.land_shot import Site, land_shot

# The data sets of each survey. Neighbouring shots are nearly copies of one another, so a method
# that has seen one has seen them all. Those from the Gulf count as one survey, since their sources
# do not say which of them are.
SURVEYS = {
    "Gulf of Mexico": ("gulf_cmp", "gulf_shot", "gulf_shots", "gulf_crop", "gulf_line"),
    "Viking Graben": ("viking_shot", "viking_line", "viking16"),
    "Alaska": ("alaska",),
    "real3d": ("real3d",),
    "F3": ("f3",),
    "cdp700": ("cdp700",),
}

# viking_line repeats viking_shot, viking16 is aliased in time, and gulf_line is a large download.
_NOT_FOR_TRAINING = "viking_line", "viking16", "gulf_line"
_MODELLED_SHARE = 0.5  # of the patches; models have the range of dips, and field data the texture
_LAND_SHARE = 0.25  # of the modelled patches
_MOST_DRAWS = 20  # for one field patch, which must not lie in a mute
_LEAST_LIVE = 0.5  # the share of a patch's samples that are not zero
_SAMPLES_A_PERIOD = 6, 16  # the range that field data have
_STEEPEST_DIP = 0.6  # periods a trace; beyond 0.5 the dominant frequency is aliased
_NOISE_RANGE = 0.01, 0.3  # of the rms


def training_patches(
    case: str | Iterable[str] | None, shape: tuple[int, int], count: int, seed: int = 0
) -> Array:
    """Patches of modelled data, and of field data from other surveys than that of the `case`.

    Parameters
    ----------
    case
        The name of the case, group or data set that you will score on, or a list of them. With
        None no survey is left out, which suits a test on data of your own.
    shape
        The traces and the samples of a patch. Data sets that are smaller lend none.
    count, seed
        How many patches to draw, and which.

    Returns
    -------
    Array
        float32 (count, traces, samples). Each patch is complete, has an rms of one, and is
        mirrored and negated at random. About half are modelled.
    """
    if np.shape(shape) != (2,):
        raise ValueError(f"shape is (traces, samples), not {shape!r}")
    check_count("the traces of a patch", shape[0], 2)
    check_count("the samples of a patch", shape[1], 2)
    check_count("count", count)
    surveys = _field_gathers(_surveys_of(case), shape)
    generator = np.random.default_rng(seed)
    patches = np.empty((count, *shape), dtype=np.float32)
    for index in range(count):
        patch = None
        if surveys and generator.random() >= _MODELLED_SHARE:
            patch = _field_patch(surveys[generator.integers(len(surveys))], shape, generator)
        if patch is None:
            patch = _modelled_patch(shape, generator)
        if generator.random() < 1 / 2:
            patch = patch[::-1]
        patches[index] = generator.choice([-1, 1]) * patch / np.sqrt(np.mean(patch**2.0))
    return patches


def _surveys_of(case: str | Iterable[str] | None) -> set[str]:
    if case is None:
        return set()
    if not isinstance(case, str):
        if not isinstance(case, Iterable):
            raise TypeError(
                f"case is a name, not a {type(case).__name__}; for data of your own, pass None"
            )
        return {survey for name in case for survey in _surveys_of(name)}
    survey_of = {name: survey for survey, names in SURVEYS.items() for name in names}
    if case in survey_of:
        return {survey_of[case]}
    return {survey_of[name.split("-")[0]] for name in case_names(case)}


def _field_gathers(left_out: set[str], shape: tuple[int, int]) -> list[list[Array]]:
    """The gathers (trace, time) of each other survey that can hold a patch of that `shape`."""
    surveys = []
    for survey, names in SURVEYS.items():
        if survey in left_out:
            continue
        gathers = []
        for name in names:
            if name not in _NOT_FOR_TRAINING:
                dataset = load_dataset(name)
                # A stand-in is much like that of any other survey, the case's included.
                gathers += [] if dataset.simulated else [gather.data for gather in dataset.gathers]
        gathers = [data for data in gathers if np.all(np.greater_equal(data.shape, shape))]
        if gathers:
            surveys.append(gathers)
    return surveys


def _field_patch(
    gathers: list[Array], shape: tuple[int, int], generator: np.random.Generator
) -> Array | None:
    for _ in range(_MOST_DRAWS):
        data = gathers[generator.integers(len(gathers))]
        trace, sample = generator.integers(np.subtract(data.shape, shape) + 1)
        patch = data[trace : trace + shape[0], sample : sample + shape[1]].astype(float)
        if patch.any(axis=1).all() and np.mean(patch != 0) >= _LEAST_LIVE:
            return patch
    return None


def _modelled_patch(shape: tuple[int, int], generator: np.random.Generator) -> Array:
    """Time is in samples here, and distance in traces."""
    traces, samples = shape
    period = generator.uniform(*_SAMPLES_A_PERIOD)
    if generator.random() < _LAND_SHARE:
        site = Site(roll_velocity=generator.uniform(150, 450))
        offsets = generator.uniform(2, 6) * (
            np.arange(traces) - generator.integers(-traces, traces)
        )
        dt = 1 / (site.frequency * period)
        skipped = round(generator.uniform(2, 10) * period)  # the record before the patch
        shot = land_shot(offsets, skipped + samples, dt, site, int(generator.integers(2**31)))
        return shot.data[:, skipped:].astype(float)

    # Layers share one dip and one curvature, and a few other events cross them.
    places = np.linspace(-1, 1, traces)
    reach = _STEEPEST_DIP * period * traces / 2
    layers = 1 + generator.poisson((samples + 2 * reach) / (2 * period))
    crossing = generator.poisson(1.5)
    dips = generator.triangular(-reach, 0, reach, 1 + crossing).repeat([layers] + [1] * crossing)
    bends = generator.normal(0, reach / 8, 1 + crossing).repeat([layers] + [1] * crossing)
    starts = generator.uniform(-reach, samples + reach, len(dips))
    starts[0] = generator.uniform(0, samples)  # so that no patch is empty
    arrivals = starts[:, None] + dips[:, None] * places + bends[:, None] * places**2
    heights = generator.laplace(size=len(dips))
    data = draw_events(arrivals, heights, np.arange(float(samples)), 1 / period).astype(float)
    noise = np.exp(generator.uniform(*np.log(_NOISE_RANGE)))
    return data + noise * data.std() * generator.standard_normal(shape)
