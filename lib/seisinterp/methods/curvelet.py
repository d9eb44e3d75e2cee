"""Method `curvelet`: sparse curvelet coefficients, by cooled thresholding.

Wang, Bao, Xu and Zhu (2014), Seismic data interpolation with Curvelet domain sparse constrained
inversion, Journal of Seismic Exploration 23, 89–102.

The transform is in `transforms/curvelet.py`, and the solver in `solvers/cooling.py`.
"""

from seisinterp.gather import Array, Gather
from seisinterp.solvers.cooling import cooled_thresholding
from seisinterp.transforms.curvelet import Curvelet


def fill(
    gather: Gather,
    *,
    iterations: int = 30,
    misfit: float = 0.02,
    scales: int = 5,
    form: str = "synthesis",
) -> Array:
    """Return all traces (trace, time), by the method of Wang, Bao, Xu and Zhu (2014) without NMO.

    It needs irregular gaps narrower than a curvelet.

    `misfit` is ε, as a share of the live traces' norm: raise it on noisy data.
    `cooled_thresholding` explains `form`, and `Curvelet` the `scales`.
    """
    return cooled_thresholding(
        Curvelet(gather.data.shape, scales),
        gather.data,
        gather.live,
        iterations=iterations,
        misfit=misfit,
        form=form,
    )
