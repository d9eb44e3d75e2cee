"""What the notebooks need beside the methods: checked figures, claims, sliders and grading."""

from seisinterp.compendium.claims import cannot_test, judge, span
from seisinterp.compendium.sheet import Sheet

__all__ = ["Sheet", "cannot_test", "judge", "span"]
