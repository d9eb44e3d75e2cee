"""How well the error that `auto` expects of each trace follows the true one, on field data."""

import numpy as np

from seisinterp import Gather, interpolate
from seisinterp.datasets import load_dataset
from seisinterp.gather import Array
from seisinterp.score import rms
from seisinterp.survey.qc.section import Section

DATA_SETS = "viking_shot", "gulf_shot", "gulf_shots", "alaska"
SEEDS = range(3)
SCATTERED_SHARE = 0.2
GAP_TRACES = 14
NEAR_TRACES = 10
LIMIT = 6.0  # dB, as a user might give it to --min-snr


def removals(truth: Gather, seed: int) -> dict[str, Array]:
    """Masks of the traces to remove together: the nearest offsets, a wide gap, scattered ones."""
    generator = np.random.default_rng(seed)
    count = len(truth.x)
    rank = np.argsort(np.argsort(np.abs(truth.x)))
    start = generator.integers(count // 4, 3 * count // 4)
    near = (rank < NEAR_TRACES) & truth.x_is_offset
    gap = (rank >= start) & (rank < start + GAP_TRACES)
    scattered = (generator.random(count) < SCATTERED_SHARE) & ~near & ~gap
    return {"scattered": scattered, "wide gap": gap, "near offsets": near}


def measure(truth: Gather, seed: int) -> dict[str, Array]:
    """By kind of removal, (4, trace): expected error, true error, forecast and score, all in dB."""
    masks = removals(truth, seed)
    removed = np.any([*masks.values()], axis=0)
    given = truth.without(removed)
    result = interpolate(given)
    section = Section("", given, result.gather, removed, result.error)
    measured = {}
    for kind, mask in masks.items():
        error = 20 * np.log10(rms(result.data[mask] - truth.data[mask]))
        score = 20 * np.log10(rms(truth.data[mask])) - error
        expected = 20 * np.log10(np.asarray(result.error)[mask])
        measured[kind] = np.array([expected, error, section.snr[mask], score])
    return measured


def main() -> None:
    """Print a row for each data set and kind of removal, and what a limit would keep."""
    print("| Data | Removed | Traces | Expected less true error, dB: median (5% to 95%) |", end="")
    print(" Correlation | Median forecast, dB | Median score, dB |")
    print("|---|---|---|---|---|---|---|")
    everything = []
    for name in DATA_SETS:
        truth = load_dataset(name).gather
        runs = [measure(truth, seed) for seed in SEEDS]
        for kind in runs[0]:
            figures = np.hstack([run[kind] for run in runs])
            if not figures.size:
                continue
            everything.append(figures)
            expected, error, forecast, score = figures
            low, median, high = np.percentile(expected - error, [5, 50, 95])
            print(
                f"| {name} | {kind} | {len(error)} | {median:+.1f} ({low:+.1f} to {high:+.1f}) "
                f"| {np.corrcoef(expected, error)[0, 1]:.2f} | {np.median(forecast):.1f} "
                f"| {np.median(score):.1f} |"
            )
    _, _, forecast, score = np.hstack(everything)
    for fate, chosen in ("keeps", forecast >= LIMIT), ("rejects", forecast < LIMIT):
        share = np.mean(score[chosen] >= LIMIT)
        print(
            f"A limit of {LIMIT:g} dB {fate} {chosen.sum()} traces; {share:.0%} of them reach it."
        )


if __name__ == "__main__":
    main()
