"""What a file should hold once it is filled, worked out from its geometry alone.

`drafting.py` makes the plan. It asks `holes.py` what is absent within the gathers, `ends.py` what
is absent at their ends, `outline.py` what lies outside a cube, and `swaths.py` which gathers are
neighbours. `new_gathers.py` adds whole ones, and `slabs.py` says which are filled together.
"""

from seisinterp.survey.plan.drafting import make_plan
from seisinterp.survey.plan.plan import Plan, Wishes

__all__ = ["Plan", "Wishes", "make_plan"]
