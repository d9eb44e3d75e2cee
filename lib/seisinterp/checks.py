"""Checks of options, with messages that say what to fix."""

from collections.abc import Collection
from difflib import get_close_matches
from math import inf, isfinite
from numbers import Integral, Real
from typing import Any


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Raise ValueError unless `value` is one of `choices`."""
    if isinstance(value, str) and value in choices:
        return
    offer = f"choose from {', '.join(choices)}" if choices else "there are none"
    raise ValueError(f"unknown {name} {value!r}{spelling_hint(str(value), choices)}; {offer}")


def spelling_hint(word: str, choices: Collection[str]) -> str:
    """Return " (did you mean …?)" with the choice that is nearest to `word`, or "" if none is."""
    similar = get_close_matches(word, list(choices), n=1)
    if not similar:
        return ""
    return f" (did you mean {similar[0]!r}?)"


def check_count(name: str, value: Any, least: int = 1) -> None:
    """Raise ValueError unless `value` is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_range(name: str, value: Any, low: float = 0, high: float = inf) -> None:
    """Raise ValueError unless `value` is a finite number from `low` to `high`, inclusive."""
    if not _is_number(value) or not low <= value <= high:
        allowed = f"of at least {low:g}" if high == inf else f"from {low:g} to {high:g}"
        raise ValueError(f"{name} must be a number {allowed}, not {value!r}")


def check_positive(name: str, value: Any) -> None:
    """Raise ValueError unless `value` is a finite number above zero."""
    if not _is_number(value) or value <= 0:
        raise ValueError(f"{name} must be a number above zero, not {value!r}")


def _is_number(value: Any) -> bool:
    """Return whether `value` is a finite real number. True and False do not count."""
    return isinstance(value, Real) and not isinstance(value, bool) and isfinite(value)
