"""Compare the records of built figures with the accepted ones in figures/."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from seisinterp.compendium.claims import LABELS

Record = dict[str, Any]

DECIBEL_TOLERANCE = 0.1
# dB. In 30 runs whose input differed in the last bit, the PWD iteration scored 14.9 to 16.9.
CHAOTIC_TOLERANCE = 2.0
RELATIVE_TOLERANCE = 0.02
BRIGHTNESS_FLOOR = 0.002  # half a grey level: nobody can see less
ROUNDING = 1e-6  # of single precision, as a share of a panel's largest curve
_NUMBER = r"[-−]?\d+(?:\.\d+)?"
# A number as `span` writes it: perhaps "about" so much, with its unit, and with its range.
_QUOTED = re.compile(rf"(about )?({_NUMBER})(%| dB)?(?: \(({_NUMBER})%? to ({_NUMBER})%?\))?")


def load_records(folder: Path) -> dict[str, Record]:
    """Every record below `folder`, by figure name, such as "dct/fig01"."""
    return {
        path.relative_to(folder).with_suffix("").as_posix(): json.loads(path.read_text("utf-8"))
        for path in sorted(folder.glob("*/*.json"))
    }


def format_record(record: Record) -> bytes:
    """JSON with a line for each number, claim and panel, so that diffs stay readable."""

    def entry(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            lines = (json.dumps(item, ensure_ascii=False) for item in value)
            return "[\n " + ",\n ".join(lines) + "\n]"
        return json.dumps(value, indent=1, ensure_ascii=False)

    body = ",\n".join(f'"{key}": {entry(value)}' for key, value in record.items())
    return f"{{\n{body}\n}}\n".encode()


def check_notebook(notebook: str, built: dict[str, Record], accepted: dict[str, Record]) -> None:
    """Raise ValueError unless `notebook` built just its accepted figures, within tolerance."""
    problems = [
        f"{name}: accepted, but the notebook did not make it"
        for name, record in accepted.items()
        if record["notebook"] == notebook and name not in built
    ]
    for name, record in built.items():
        if record["simulated"]:
            continue
        if name not in accepted:
            problems.append(f"{name}: no accepted reference")
        else:
            problems += [f"{name}: {text}" for text in differences(record, accepted[name])]
    if problems:
        advice = f"If you mean this and understand it, run `make accept ONLY={notebook}`."
        raise ValueError("\n".join(["figures differ from their references", *problems, advice]))


def differences(built: Record, accepted: Record) -> Iterator[str]:
    """Describe each way in which `built` is further from `accepted` than the tolerances allow."""
    for name in sorted(built["numbers"].keys() | accepted["numbers"].keys()):
        new, old = built["numbers"].get(name, np.nan), accepted["numbers"].get(name, np.nan)
        allowed = DECIBEL_TOLERANCE if name.endswith("dB") else RELATIVE_TOLERANCE * abs(old)
        if name.endswith("chaotic, dB"):
            allowed = CHAOTIC_TOLERANCE
        if not (new == old or abs(new - old) <= allowed):
            yield f"{name} is {new:g}, accepted {old:g}"
    verdicts = [[claim["verdict"] for claim in record["claims"]] for record in (built, accepted)]
    if verdicts[0] != verdicts[1]:
        yield f"the verdicts are {verdicts[0]}, accepted {verdicts[1]}"
    for new, old in zip(built["claims"], accepted["claims"], strict=False):
        for key in LABELS.keys() - {"verdict"}:
            if not same_statement(new.get(key, ""), old.get(key, "")):
                yield f"a claim says {new.get(key)!r}, accepted {old.get(key)!r}"
    layouts = [[(p["panel"], p["kind"]) for p in record["panels"]] for record in (built, accepted)]
    if layouts[0] != layouts[1]:
        yield "the panels, or the curves in them, are not the accepted ones"
        return
    for new, old in zip(built["panels"], accepted["panels"], strict=True):
        change = np.sqrt(np.mean(np.subtract(new["projections"], old["projections"]) ** 2))
        floor = BRIGHTNESS_FLOOR if old["kind"] == "image" else _rounding(accepted, old["panel"])
        if not change <= RELATIVE_TOLERANCE * old["rms"] + floor:
            yield f"panel ({old['panel']}) changed by {change / max(old['rms'], floor):.0%}"
        if not np.allclose(new["limits"], old["limits"], rtol=RELATIVE_TOLERANCE, atol=1e-9):
            yield f"panel ({old['panel']}) has limits {new['limits']}, accepted {old['limits']}"


def same_statement(new: str, old: str) -> bool:
    """Whether two texts have the same words, and quote the same numbers but for rounding."""
    if _QUOTED.sub(r"\1#\3", new) != _QUOTED.sub(r"\1#\3", old):
        return False
    for now, before in zip(_QUOTED.finditer(new), _QUOTED.finditer(old), strict=True):
        about, mean, unit, *_ = before.groups()
        decimals = len(mean.partition(".")[2])
        # A measured value can round either way in its last digit. A count cannot.
        allowed = 10.0**-decimals if decimals or unit == "%" else 0
        if about and unit == " dB" and decimals:
            allowed = CHAOTIC_TOLERANCE
        if np.abs(_mean_and_range(now) - _mean_and_range(before)).max() > allowed + ROUNDING:
            return False
    return True


def _mean_and_range(quoted: re.Match[str]) -> np.ndarray:
    """A range whose ends round to the mean is not written."""
    texts = quoted[2], quoted[4] or quoted[2], quoted[5] or quoted[2]
    return np.array([float(text.replace("−", "-")) for text in texts])


def _rounding(record: Record, panel: str) -> float:
    """A curve that is zero but for rounding, such as a score of 0 dB, differs by processor."""
    curves = [
        each for each in record["panels"] if (each["panel"], each["kind"]) == (panel, "curve")
    ]
    return ROUNDING * max(each["rms"] for each in curves) + 1e-9
