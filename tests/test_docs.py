"""The manual's examples run, its links lead somewhere, and it lists the real options."""

import inspect
import re
from importlib import import_module

import pytest

from seisinterp.methods import METHODS
from tools import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("[df]*/*.md"))]


def test_the_examples_of_the_interface_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.S)
    assert len(blocks) >= 4
    exec("\n".join(blocks), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


@pytest.mark.parametrize("method", METHODS)
def test_the_table_of_methods_lists_every_option(method):
    page = (ROOT / "docs/methods.md").read_text("utf-8")
    (row,) = (line for line in page.splitlines() if line.startswith(f"| `{method}` |"))
    fill = import_module(f"seisinterp.methods.{method.replace('-', '_')}").fill
    options = set(inspect.signature(fill).parameters) - {"gather", "denoise", "choice"}
    assert set(re.findall(r"`(\w+)`", row.split("|")[-2])) == options
