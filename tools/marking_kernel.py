"""What `tools.marking` sends, as text, into a student's kernel before their first cell runs.

It imports nothing from `tools`, since a student may have a module of that name.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from seisinterp.compendium import lessons


def install(sources: list[str], outcomes: str) -> None:
    """Make every `grade` run our check of that name, and add its outcome to the file `outcomes`.

    Our checks come from the cells with these `sources`, which run apart from the student's
    variables.
    """
    find_fault, ours = lessons.find_fault, {}
    lessons.grade = lambda *_: None  # our own copy of the lesson has no answers
    for source in sources:
        exec(source, ours)

    def grade(check: Callable[..., Any] | str, answer: Callable[..., Any]) -> lessons.Mark:
        name = check if isinstance(check, str) else getattr(check, "__name__", "")
        is_ours = name.startswith("check_") and name in ours
        fault = find_fault(ours[name] if is_ours else check, answer)
        if is_ours:
            with Path(outcomes).open("a", encoding="utf-8") as stream:
                stream.write(json.dumps([name, fault]) + "\n")
        return lessons.Mark(not fault)

    lessons.grade = grade
