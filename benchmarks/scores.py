"""Every method with its default options on the field cases, beside PyLops at its best."""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain

import numpy as np
import pylops

from seisinterp import Gather, interpolate, snr
from seisinterp.checks import check_choice
from seisinterp.datasets.cases import (
    BARE_CASES,
    case_names,
    load_bare_case,
    load_case,
    load_volume_case,
    volume_case_names,
)
from seisinterp.gather import Array
from seisinterp.methods import METHODS
from seisinterp.methods.linear import between_gathers
from seisinterp.moveout import inverse_nmo, nmo, pick
from seisinterp.patches import Window, in_patches
from seisinterp.scatter import Scatter
from seisinterp.threads import single_thread

Operator = Callable[[tuple[int, int]], pylops.LinearOperator]


@cache
def fourier(shape: tuple[int, int]) -> pylops.LinearOperator:
    """From f-k, with twice the wavenumbers, to a patch."""
    return pylops.signalprocessing.FFT2D(
        shape, nffts=(2 * shape[0], shape[1]), real=True, engine="scipy", dtype="float32"
    ).H


@cache
def radon(shape: tuple[int, int]) -> pylops.LinearOperator:
    """From 41 linear slopes within ±5 samples a trace to a patch, scaled to norm 1."""
    times, traces = np.arange(float(shape[1])), np.arange(float(shape[0]))
    operator = pylops.signalprocessing.Radon2D(
        times, traces, np.linspace(-5, 5, 41), kind="linear", engine="numba", dtype="float64"
    )
    return operator * (1 / np.sqrt(41 * shape[0]))


def sparse_inversion(
    gather: Gather, make: Operator, patch: tuple[int, int], weight: float
) -> Array:
    """PyLops' FISTA in half-overlapping patches; `weight` is ε over the largest coefficient."""

    def restore(window: Window) -> Array:
        data, live = gather.data[window], np.flatnonzero(gather.live[window[0]])
        if not data.any():
            return data
        synthesis = make(data.shape)
        operator = pylops.Restriction(data.shape, live, axis=0, dtype="float32") @ synthesis
        recorded = data[live].ravel()
        largest = np.abs(operator.H @ recorded).max()
        model = pylops.optimization.sparsity.fista(
            operator, recorded, niter=40, eps=weight * largest, alpha=1.0, tol=0
        )[0]
        return np.real(synthesis @ model).reshape(data.shape)

    return in_patches(restore, gather.data.shape, patch)


def pylops_runs(gather: Gather) -> Iterator[tuple[bool, Array]]:
    """Each setting's result, and whether it was given our NMO, as an expert would give it."""
    for make, patch, weight in (
        (fourier, gather.data.shape, 0.03),
        (fourier, (32, 128), 0.03),
        (fourier, (32, 128), 0.12),
        (radon, (24, 128), 0.03),
    ):
        yield False, sparse_inversion(gather, make, patch, weight)
        if gather.x_is_offset:
            picks = pick(gather)
            flat = nmo(gather, picks, whole=True)
            filled = flat.with_data(sparse_inversion(flat, make, patch, weight))
            yield True, inverse_nmo(filled, picks, like=gather).data


def volumes(names: list[str]) -> None:
    """Print the scores on the volume cases, beside those of `auto` on each gather alone."""
    methods = [name for name, method in METHODS.items() if method.uses_neighbours]
    columns = [*methods, "auto's forecast", "auto, gather by gather", "linear, across"]
    print(f"\n| Volume | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for case in map(load_volume_case, names):
        truth, removed = case.truth, case.removed
        volume = truth.without(removed)
        results = [interpolate(volume, method) for method in methods]
        cells = [f"{snr(truth, result.gather, removed):.1f}" for result in results]
        cells += [f"{results[0].expected_snr:.1f}", ""]
        if volume.live.any(axis=1).all():
            alone = [interpolate(volume.gather(index)).data for index in range(len(volume.y))]
            cells[-1] = f"{snr(truth, alone, removed):.1f}"
        across = between_gathers(Scatter.of(volume))[0].reshape(truth.data.shape)
        print(
            f"| {case.label} | {' | '.join(cells)} | {snr(truth, across, removed):.1f} |",
            flush=True,
        )


def bare_arrays(names: list[str]) -> None:
    """Print the scores of `auto` when it is told neither offsets nor a start time."""
    print("\n| Bare array | auto | auto's forecast | wiener |\n|---|---|---|---|")
    for case in map(load_bare_case, names):
        ours, plain = (interpolate(case.truth.without(case.removed), m) for m in ("auto", "wiener"))
        first, second = (snr(case.truth, result.gather, case.removed) for result in (ours, plain))
        print(
            f"| {case.label} | {first:.1f} | {ours.expected_snr:.1f} | {second:.1f} |", flush=True
        )


def gathers(names: list[str]) -> None:
    """Print the scores on the gather cases."""
    columns = [*METHODS, "auto's forecast", "PyLops", "PyLops with our NMO"]
    print(f"| Case | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for case in map(load_case, names):
        label, truth, removed = case.label, case.truth, case.removed
        gather, row = truth.without(removed), {}
        for method, needs in METHODS.items():
            if gather.x_is_offset or not needs.needs_offsets:
                result = interpolate(gather, method)
                row[method] = snr(truth, result.gather, removed)
                row.setdefault("auto's forecast", result.expected_snr)
        with single_thread():  # PyLops' operators are shared between patches
            for corrected, data in pylops_runs(gather):
                column = columns[-1] if corrected else columns[-2]
                row[column] = max(row.get(column, -np.inf), snr(truth, data, removed))
        cells = (f"{row[column]:.1f}" if column in row else "" for column in columns)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def main(chosen: list[str]) -> None:
    """Print the tables of scores in dB, for the `chosen` cases or all."""
    tables = {gathers: case_names(), volumes: volume_case_names(), bare_arrays: [*BARE_CASES]}
    for name in chosen:
        check_choice("case", name, dict.fromkeys(chain(*tables.values())))
    for table, names in tables.items():
        if names := [name for name in names if name in chosen or not chosen]:
            table(names)


if __name__ == "__main__":
    main(sys.argv[1:])
