"""How often screening doubts a sound trace, and how often it misses a spoiled one."""

from collections import Counter

import numpy as np

from seisinterp.scatter import Scatter
from seisinterp.screening import CERTAIN, find_faults
from tests.land import random_shot
from tests.spoiling import WAYS, spoiled

SEEDS = range(1000, 1300)  # the thresholds were chosen on seeds below 300


def main() -> None:
    """Print both rates for modelled land shots, complete and with half of their traces missing."""
    for share in 0, 0.5:
        alarms: Counter[str] = Counter()
        misses: Counter[str] = Counter()
        traces = shots = 0
        for seed in SEEDS:
            shot = random_shot(seed)
            shot = shot.without(np.random.default_rng(seed).random(len(shot.x)) < share)
            faults = find_faults(Scatter.of(shot))
            alarms.update(faults[faults != ""].tolist())
            traces += shot.live.sum()
            shots += np.any(faults != "")
            for way in WAYS:
                given, is_bad = spoiled(shot, way, seed, count=1)
                misses[way] += find_faults(Scatter.of(given))[is_bad][0] == ""
        certain = sum(alarms[kind] for kind in CERTAIN)
        print(f"{share:.0%} missing: {alarms.total()} false alarms in {traces} traces", end="")
        print(f", on {shots} of {len(SEEDS)} shots; {certain} of them certain; {dict(alarms)}")
        print("  missed:", ", ".join(f"{way} {misses[way] / len(SEEDS):.0%}" for way in WAYS))


if __name__ == "__main__":
    main()
