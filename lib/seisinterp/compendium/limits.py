"""The values that a notebook's parameter can take. `settings.declare` gives each parameter one."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite
from pathlib import Path
from typing import Any, Protocol

from seisinterp.checks import check_count, check_range


class Limits(Protocol):
    """What every kind of parameter offers."""

    @property
    def accepted(self) -> Any:
        """The value with which the accepted figures and verdicts were made."""

    def check(self, name: str, value: Any) -> None:
        """Raise ValueError, with a sentence that names the parameter, if `value` cannot work."""

    def trials(self) -> list[Any]:
        """Return values that span the range, for `make vary` to try."""


@dataclass(frozen=True)
class Number:
    """A number from `low` to `high`. If the `accepted` value is None, then None is allowed too."""

    accepted: float | None
    low: float
    high: float = inf

    def check(self, name: str, value: Any) -> None:
        if value is None and self.accepted is None:
            return
        check_range(name, value, self.low, self.high)

    def trials(self) -> list[Any]:
        if isfinite(self.high):
            return [self.low, self.high]
        # With no upper limit, try twice a usual value.
        usual = self.accepted if self.accepted else self.low + 1
        return [self.low, 2 * usual]


@dataclass(frozen=True)
class Whole(Number):
    """A whole number from `low` to `high`."""

    low: int = 1

    def check(self, name: str, value: Any) -> None:
        super().check(name, value)
        if value is not None:
            check_count(name, value, self.low)


class Choice:
    """The `accepted` value, or one of the `others`."""

    def __init__(self, accepted: str | bool, *others: str | bool) -> None:
        self.accepted = accepted
        self._others = others

    def check(self, name: str, value: Any) -> None:
        choices = (self.accepted, *self._others)
        if value not in choices:
            allowed = " or ".join(map(repr, choices))
            raise ValueError(f"{name} must be {allowed}, not {value!r}")

    def trials(self) -> list[Any]:
        return list(self._others)


@dataclass(frozen=True)
class Numbers:
    """A list of one or more numbers, each from `low` to `high`; if `whole`, of whole numbers."""

    accepted: Sequence[float]
    low: float
    high: float
    whole: bool = False

    def check(self, name: str, value: Any) -> None:
        if not isinstance(value, list | tuple) or not value:
            raise ValueError(f"{name} must be a list like {self.accepted}, not {value!r}")
        for number in value:
            check_range(f"each value of {name}", number, self.low, self.high)
            if self.whole:
                check_count(f"each value of {name}", number, int(self.low))

    def trials(self) -> list[Any]:
        return [[self.low], [*self.accepted, self.high]]


@dataclass(frozen=True)
class Pair(Numbers):
    """Two numbers, each from `low` to `high`. If `rising`, the second must exceed the first."""

    rising: bool = False

    def check(self, name: str, value: Any) -> None:
        super().check(name, value)
        if len(value) != 2:
            raise ValueError(f"{name} must be two numbers like {self.accepted}, not {value!r}")
        first, second = value
        if self.rising and second <= first:
            raise ValueError(f"the second value of {name} must exceed the first, unlike {value!r}")

    def trials(self) -> list[Any]:
        first, second = self.accepted
        if self.rising:
            return [[self.low, first], [second, self.high]]
        return [[self.low, self.low], [self.high, self.high], [self.high, self.low]]


@dataclass(frozen=True)
class File:
    """The path of a file of data, or "" for none. The data themselves say whose they are."""

    accepted: str = ""

    def check(self, name: str, value: Any) -> None:
        if not isinstance(value, str | Path):
            raise ValueError(f"{name} must be the path of a file, not {value!r}")
        if value and not Path(value).is_file():
            raise ValueError(f"{name} must be a file, and there is none at {Path(value).resolve()}")

    def trials(self) -> list[Any]:
        return []  # `make vary` writes the files that it tries
