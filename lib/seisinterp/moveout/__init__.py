"""Moveout: its equations, velocity analysis, slopes, and warps along curves."""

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
