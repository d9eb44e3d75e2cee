"""Mark a folder of returned lessons into a CSV file. This runs the students' code."""

import argparse
import csv
import io
import os
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tqdm import tqdm

from tools.lessons import LESSONS, Cell, exercises, lesson_cells, read_cells
from tools.marking import find_faults

Row = dict[str, str | int]

# Exercises that were added to lessons which students may already have.
_ADDED_IN_0_4 = {
    "check_section",
    "check_row",
    "check_filling",
    "check_random",
    "check_choosing",
    "check_pursuit",
    "check_borrowing",
    "check_estimate",
}
_LONGEST_REMARK = 500  # characters for one exercise; an error can quote a whole array
_FORMULA_STARTS = tuple("=+-@\t\r")  # a spreadsheet computes a cell that begins so


def mark_notebook(path: Path, seconds: float) -> Row:
    """One row of the table, whatever the file holds."""
    try:
        if not path.is_file():
            raise OSError("it is no ordinary file")
        cells = [cell for cell in read_cells(path) if cell.kind == "code"]
    except Exception as error:
        return {"mark": 0, "remarks": f"It cannot be read as a notebook: {error}"}
    lesson = max(LESSONS, key=partial(_likeness, cells))
    if not any(_stands_in(cells, name) for pair in exercises(lesson) for name in pair):
        return {"mark": 0, "remarks": "It has no check and no answer of any lesson."}
    try:
        faults = find_faults(cells, lesson, path.parent, seconds)
    except Exception as error:
        remark = f"It could not be run, so mark it by hand: {type(error).__name__}: {error}"
        return {"lesson": lesson, "remarks": remark[-_LONGEST_REMARK:]}

    marks, remarks = {}, []
    for number, (check, answer) in enumerate(exercises(lesson), 1):
        if check in _ADDED_IN_0_4 and not (_stands_in(cells, check) or _stands_in(cells, answer)):
            remarks.append(f"({number}) This copy lacks it, as those from before version 0.4 do.")
            continue
        marks[f"exercise {number}"] = int(not faults[check])
        if faults[check]:
            remarks.append(f"({number}) {' '.join(faults[check].split())[:_LONGEST_REMARK]}")
    total = {"lesson": lesson, "mark": sum(marks.values()), "out of": len(marks)}
    return total | marks | {"remarks": " ".join(remarks)}


def write_marks(folder: Path, table: Path, seconds: float) -> int:
    """Mark every notebook below `folder`, and return how many there were."""
    # A teacher may have corrected an earlier table by hand, so none is overwritten.
    if table.exists():
        raise FileExistsError(f"{table} exists, and is kept; name another table with TABLE=")
    if not table.parent.is_dir():
        raise FileNotFoundError(f"there is no folder {table.parent} for the table")
    found = (path for path in sorted(folder.rglob("*.ipynb")) if not path.is_dir())
    paths = [path for path in found if ".ipynb_checkpoints" not in path.parts]
    if not paths:
        raise ValueError(f"there is no notebook (*.ipynb) in the folder {folder}")
    most = max(len(exercises(lesson)) for lesson in LESSONS)
    columns = ["notebook", "lesson", "mark", "out of", *(f"exercise {n + 1}" for n in range(most))]
    text = io.StringIO()
    writer = csv.DictWriter(text, [*columns, "remarks"], quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rows = pool.map(partial(mark_notebook, seconds=seconds), paths)
        for path, row in zip(tqdm(paths, disable=None), rows, strict=True):
            name = path.relative_to(folder).as_posix()
            name = f"./{name}" if name.startswith(_FORMULA_STARTS) else name
            writer.writerow({"notebook": name, **row})
    # Only a whole table is written. A name that is not UTF-8 keeps its odd bytes as escapes.
    with table.open("x", newline="", encoding="utf-8-sig", errors="backslashreplace") as stream:
        stream.write(text.getvalue())
    return len(paths)


def _stands_in(cells: list[Cell], name: str) -> bool:
    return any(re.search(rf"\b{name}\b", cell.source) for cell in cells)


def _likeness(cells: list[Cell], lesson: str) -> tuple[float, int, int]:
    """A lesson is known by the share of its checks that a notebook has. The rest breaks ties."""
    checks, answers = zip(*exercises(lesson), strict=True)
    sources = {cell.source for cell in cells}
    return (
        sum(_stands_in(cells, check) for check in checks) / len(checks),
        sum(cell.source in sources for cell in lesson_cells(lesson)),
        sum(_stands_in(cells, answer) for answer in answers),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="searched with all its subfolders")
    parser.add_argument("table", type=Path, help="the CSV file to write; it must not exist")
    parser.add_argument("--seconds", type=float, default=60, help="for each cell")
    arguments = parser.parse_args()
    try:
        count = write_marks(arguments.folder, arguments.table, arguments.seconds)
    except (ValueError, OSError) as error:
        parser.exit(1, f"{error}\n")
    print(f"marked {count} notebook(s) into {arguments.table}")


if __name__ == "__main__":
    main()
