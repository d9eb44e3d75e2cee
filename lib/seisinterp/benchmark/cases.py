"""What a method is scored on: field data or the user's own, with masks and noise."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from seisinterp.benchmark import masks
from seisinterp.checks import check_choice
from seisinterp.datasets import cases as listed
from seisinterp.gather import Array, Gather
from seisinterp.gather import snr as score_of
from seisinterp.volume import Volume

MASKS = 5  # of each random case have stored scores
NOISY = {
    "real3d-noisy": ("real3d-random50", False),
    "real3d-random50-noisy": ("real3d-random50", True),
    "gulf_shot-noisy": ("gulf_shot-random50", False),
    "gulf_shot-random50-noisy": ("gulf_shot-random50", True),
}  # the case whose data get noise, and whether its traces are removed too
OWN_MASK = "own mask"  # in the place of a pattern's name
OWN_INPUT = "own input"

USUAL_SHARE = 0.5  # of the traces are removed, unless the case or the user says otherwise

_BARE = {name if "crop" in name else f"{name}-bare": name for name in listed.BARE_CASES}
_FEWEST_TRACES = 4  # two at the ends, one between them, and one to remove
_PATTERN_BY_WORD = {
    "random": masks.RANDOM,
    "noisy": masks.RANDOM,
    "alternate": masks.REGULAR,
    "every": masks.REGULAR,
    "gap": masks.GAP,
    "lines": masks.WHOLE_GATHERS,
    "shots": masks.WHOLE_GATHERS,
}


@dataclass(frozen=True, eq=False)
class Experiment:
    """A complete gather or volume, the traces that are removed from it, and the noise it gets."""

    name: str  # of the case
    truth: Any  # a Gather or a Volume
    removed: Array  # the first mask, shaped like `truth.live`
    pattern: str
    share: float
    has_more_masks: bool
    noise: float | None = None  # the input's SNR, dB
    own_input: Any = None  # what the method gets, if the user has made it
    design: str = ""  # in words, where it is not the case's own
    is_stored: bool = False  # the stored scores are of this very experiment
    simulated: bool = False

    @property
    def label(self) -> str:
        """The case and the design, which together tell the experiments of a comparison apart."""
        return f"{self.name}, {self.design}" if self.design else self.name

    @property
    def is_noisy(self) -> bool:
        """Whether methods are asked to denoise, and are scored on all traces."""
        return self.noise is not None

    def mask_count(self, wanted: int) -> int:
        """A fixed pattern has only one mask, unless each gets noise of its own."""
        varies = self.has_more_masks or (self.is_noisy and self.own_input is None)
        return wanted if varies else 1

    def given(self, mask: int) -> Any:
        """What a method gets. Further masks remove as many traces as the first."""
        if self.own_input is not None:
            return self.own_input.without(self.removed)
        removed = self.removed
        if mask and self.has_more_masks:
            removed = masks.mask_of(self.pattern, removed.shape, self.share, mask)
        recorded = self.truth if self.noise is None else with_noise(self.truth, mask, self.noise)
        return recorded.without(removed)

    def scored(self, given: Any) -> Array:
        """The traces on which an estimate from what was `given` is judged."""
        return np.ones_like(given.live) if self.is_noisy else ~given.live


def groups() -> dict[str, list[str]]:
    """The names of the field cases, by kind."""
    return {
        "gathers": listed.case_names(),
        "volumes": listed.volume_case_names(),
        "bare": list(_BARE),
        "noisy": list(NOISY),
    }


def case_names(name: str) -> list[str]:
    """The field case of that `name`, or all those in the group of that name."""
    known = groups()
    check_choice("case", name, [*known, *(case for group in known.values() for case in group)])
    return known.get(name, [name])


def chosen_cases(cases: Any) -> Iterator[Experiment]:
    """The `cases` of `compare`, each with its own design."""
    if isinstance(cases, Mapping):
        for name, data in cases.items():
            yield _users_case(str(name), data)
        return
    if cases is None:
        cases = groups()
    elif isinstance(cases, str | Gather | Volume | np.ndarray) or _is_input_and_truth(cases):
        cases = [cases]
    for number, item in enumerate(cases, 1):
        if isinstance(item, str):
            yield from map(field_case, case_names(item))
        else:
            yield _users_case(f"own data {number}", item)


def field_case(name: str) -> Experiment:
    """The case of that name. If its file is missing, the name says that it is simulated."""
    base, has_gaps = NOISY.get(name, (name, True))
    case: listed.Case[Any]
    if base in _BARE:
        case = listed.load_bare_case(_BARE[base])
    elif base in listed.case_names():
        case = listed.load_case(base)
    else:
        case = listed.load_volume_case(base)
    removed = np.zeros_like(case.truth.live)
    removed[case.removed] = has_gaps
    design = name.split("-")[1].rstrip("0123456789")
    simulated = case.dataset.simulated
    return Experiment(
        name=f"{name} (SIMULATED)" if simulated else name,
        truth=case.truth,
        removed=removed,
        pattern=_PATTERN_BY_WORD[design],
        share=float(removed.mean()),
        has_more_masks=design == "random",
        noise=0.0 if name in NOISY else None,
        is_stored=not simulated,
        simulated=simulated,
    )


def with_noise(truth: Any, seed: int, snr: float = 0.0) -> Any:
    """`truth` with Gaussian noise of its own mean amplitude spectrum.

    Returns a `Gather` or a `Volume` like `truth`, which scores `snr` dB against it.
    """
    data = truth.data.astype(float)
    samples = data.shape[-1]
    spectrum = np.abs(fft.rfft(data.reshape(-1, samples))).mean(axis=0)
    white = np.random.default_rng(seed).standard_normal(data.shape)
    noise = fft.irfft(fft.rfft(white) * spectrum, samples)
    noise *= 10 ** (-snr / 20) * np.linalg.norm(data) / np.linalg.norm(noise)
    return truth.with_data(data + noise)


def _is_input_and_truth(cases: Any) -> bool:
    """Two complete gathers are two cases. With dead traces, they can only be meant as a pair."""
    if not isinstance(cases, tuple) or len(cases) != 2:
        return False
    return isinstance(cases[0], Gather | Volume) and not cases[0].live.all()


def _users_case(name: str, data: Any) -> Experiment:
    if isinstance(data, tuple | list) and len(data) == 2:
        return _users_pair(name, *data)
    _check_truth(name, data)
    removed = masks.mask_of(masks.RANDOM, data.live.shape, USUAL_SHARE, 0)
    return Experiment(name, data, removed, masks.RANDOM, USUAL_SHARE, has_more_masks=True)


def _users_pair(name: str, given: Any, truth: Any) -> Experiment:
    """If the live traces of the input differ from the truth, the difference counts as noise."""
    _check_truth(name, truth)
    is_alike = type(given) is type(truth) and given.data.shape == truth.data.shape
    if not (is_alike and given.dt == truth.dt and np.array_equal(given.x, truth.x)):
        raise ValueError(f"the input and the truth of {name} must have one shape, dt and x")
    removed = ~given.live
    noise = None
    if not np.array_equal(given.data[given.live], truth.data[given.live]):
        noise = round(score_of(truth, given, given.live), 2)
    elif not removed.any():
        raise ValueError(f"the input of {name} is its truth, so there is nothing to restore")
    share = float(removed.mean())
    return Experiment(name, truth, removed, OWN_INPUT, share, False, noise, own_input=given)


def _check_truth(name: str, truth: Any) -> None:
    if not isinstance(truth, Gather | Volume):
        raise TypeError(
            "a case is a name, a Gather, a Volume or a pair (input, truth), "
            f"not a {type(truth).__name__}"
        )
    if not truth.live.all():
        raise ValueError(
            f"a case must be complete, since any trace may be scored, but {name} has "
            f"{np.sum(~truth.live)} dead traces; of a gather, pass gather.select(gather.live), "
            "and of a pair, the truth second"
        )
    if truth.live.size < _FEWEST_TRACES:
        raise ValueError(f"a case needs {_FEWEST_TRACES} traces, and {name} has {truth.live.size}")
