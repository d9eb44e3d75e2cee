"""What the lines above a velocity table say of its columns and their units."""

import re
from typing import NamedTuple

_PER_SECOND = r"(?:\s*/\s*|[ _]per[ _]|[ _]|p)s(?:ec(?:ond)?)?"
_METRES_A_SECOND = {"km": 1000.0, "kft": 304.8, "ft|feet": 0.3048, "m": 1.0}
_WORDS = {
    "foreign": r"depth|z|eta|epsilon|delta|interval|v?int|cdp|cmp|slowness|semblance|coheren\w*",
    "milliseconds": r"ms|msecs?|millisec\w*",
    "time": r"t0?|tau|twt|tnmo|(travel)?times?",
    "velocity": r"v(el\w*|rms|nmo|stack|stk)?|speeds?",
    "title": r"picks?|table|function|model|line|file",
    "filler": r"s|secs?|seconds?|heterogeneity|0|two|way|zero|offset|rms|nmo|stacking|in|units?",
}


class Heading(NamedTuple):
    """The worth of a unit of time, s, and of velocity, m/s; None where a line does not say."""

    seconds: float | None
    speed: float | None
    words: dict[str, list[str]]  # by their kind in `_WORDS`, or "unknown"

    @property
    def is_plain(self) -> bool:
        """Whether it names only columns and units. That makes it a heading, even after a #."""
        return not {"foreign", "title", "unknown"} & {*self.words}

    @property
    def has_velocity_first(self) -> bool:
        """Whether it names a velocity column and then a time column."""
        return [kind for kind in self.words if kind in ("time", "velocity")] == ["velocity", "time"]

    def strangers(self, columns: int, is_last: bool) -> list[str]:
        """What we cannot read in it, if it stands for so many `columns` and is no title.

        Unknown words count only on the last line above the numbers that is no comment, or
        where they stand beside time and velocity as the name of a further column.
        """
        foreign = self.words.get("foreign", [])
        unknown = self.words.get("unknown", [])
        named = {"time", "velocity"} & {*self.words}
        is_short = 1 < len(named) + len(foreign) + len(unknown) <= columns
        if "title" in self.words or not (is_short or (named and is_last)):
            return []
        names_a_further_column = is_short and len(named) == 2
        return foreign + unknown if is_last or names_a_further_column else foreign


def read_heading(line: str) -> Heading:
    """Sort the words of a `line`."""
    text = line.lower()
    speed = None
    for length, worth in _METRES_A_SECOND.items():
        text, found = re.subn(rf"(?<![a-z])(?:{length}){_PER_SECOND}(?![a-z])", " ", text)
        if found:
            speed = worth
    words: dict[str, list[str]] = {}
    for word in re.findall(r"[^\W_]+", text):
        kinds = [kind for kind, pattern in _WORDS.items() if re.fullmatch(pattern, word)]
        words.setdefault(kinds[0] if kinds else "unknown", []).append(word)
    return Heading(1e-3 if "milliseconds" in words else None, speed, words)
