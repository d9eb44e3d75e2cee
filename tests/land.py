"""Modelled land shots of many kinds, each fixed by its seed."""

import numpy as np

from seisinterp.synthetic.land_shot import Site, land_shot


def random_shot(seed, finer=1, noise=None):
    """An end-on or split spread, as a rule with a geophone at the source."""
    generator = np.random.default_rng(seed)
    count = generator.choice([24, 48, 96])
    spacing = generator.choice([2.0, 5.0, 10.0])
    frequency = generator.uniform(15, 50)
    offsets = spacing * (np.arange(count) - generator.choice([0, count // 2, count // 3, -2]))
    site = Site(
        frequency=frequency,
        refractor_velocity=generator.uniform(1200, 2500),
        roll_velocity=generator.uniform(150, 450),
        source_depth=generator.uniform(0.05, 1) * spacing,
        roll_strength=generator.uniform(0.3, 3),
        statics=generator.uniform(0, 0.1),
        coupling=generator.uniform(0, 0.2),
        noise=10 ** generator.uniform(-3, -1) if noise is None else noise,
    )
    return land_shot(offsets, 400 * finer, 0.1 / frequency / finer, site, seed)
