"""Grade the exercises of notebooks/lessons. It needs the `notebooks` extra.

A lesson imports its sliders and its comparisons from here too.
"""

import traceback
from collections.abc import Callable
from typing import Any

from seisinterp.compendium.hints import close, expect
from seisinterp.compendium.output import wrapped
from seisinterp.compendium.sliders import Exploration

__all__ = [
    "Answer",
    "Check",
    "Exploration",
    "Mark",
    "close",
    "confirm",
    "expect",
    "find_fault",
    "grade",
]

# The type of a function that answers an exercise.
Answer = Callable[..., Any]
# The type of a function that tries an answer, and raises AssertionError if it is wrong.
Check = Callable[[Answer], None]


class Mark(int):
    """1 for a right answer, and otherwise 0. A notebook does not show it."""

    def _ipython_display_(self) -> None:
        return


def confirm(check: Check, solution: Answer) -> None:
    """Run a worked solution through `check`, so that a wrong one stops the notebook."""
    check(solution)
    print("Correct.")


def grade(check: Check, answer: Answer) -> Mark:
    """Print what `check` makes of a student's answer. A wrong or missing one stops nothing.

    Returns 1 for a right answer, and otherwise 0.
    """
    fault = find_fault(check, answer)
    if fault:
        print(wrapped(fault))
        return Mark(0)
    print("Correct.")
    return Mark(1)


def find_fault(check: Check, answer: Answer) -> str:
    """Return what is wrong with a student's `answer`, in words; "" if it passes the `check`."""
    try:
        check(answer)
    except NotImplementedError:
        return "Not answered yet."
    except Exception as error:
        if isinstance(error, AssertionError) and str(error):
            return f"Not right yet. {error}"
        fault = f"Not right yet. {type(error).__name__}: {str(error).rstrip('.')}."
        line = _failing_line(error, answer)
        if line:
            fault += f" It arose in your line `{line}`."
        return fault
    return ""


def _failing_line(error: Exception, answer: Answer) -> str | None:
    """Return the last line of `answer` through which `error` passed, if its source is known."""
    answer_name = getattr(answer, "__name__", "")
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.name == answer_name:
            return frame.line
    return None
