"""Moveout: its equations, velocity analysis, slopes, and warps along curves.

- `equations.py` has the traveltime and the slope, and `picks.py` their parameters.
- `semblance.py` scans velocities, and `picking.py` picks them. `line.py` does so along a line.
  `delays.py` finds the range to scan, and `apex.py` the source of traces that have no offsets.
- `curves.py` turns picks or slopes into curves, and `warp.py` moves traces along them, as
  `nmo.py` does to zero offset.
- `destruction.py` measures slopes. `construction.py` moves traces along them, and `mute.py` mutes
  them, as the authors' programs do.
"""

from seisinterp.moveout.construction import Construction, SharedConstruction
from seisinterp.moveout.curves import Curves, velocity_slopes
from seisinterp.moveout.destruction import destruction_slopes, stepwise_slopes
from seisinterp.moveout.equations import slope, traveltime
from seisinterp.moveout.mute import tapered_mute
from seisinterp.moveout.nmo import inverse_nmo, nmo
from seisinterp.moveout.picking import pick
from seisinterp.moveout.picks import Picks
from seisinterp.moveout.semblance import semblance

__all__ = [
    "Construction",
    "Curves",
    "Picks",
    "SharedConstruction",
    "destruction_slopes",
    "inverse_nmo",
    "nmo",
    "pick",
    "semblance",
    "slope",
    "stepwise_slopes",
    "tapered_mute",
    "traveltime",
    "velocity_slopes",
]
