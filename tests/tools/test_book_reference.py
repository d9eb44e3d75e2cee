"""The book's reference, built alone by Sphinx."""

import html
import inspect
import re

import nbformat
import pytest

from seisinterp import interpolate
from tests.release import surface
from tools import NOTEBOOKS
from tools.book.__main__ import render
from tools.book.reference import notebook_names, public_names, reference

pytestmark = pytest.mark.filterwarnings("ignore:.*MystReferenceResolver.app")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Sphinx's status, and the page's HTML."""
    source = tmp_path_factory.mktemp("source")
    site = tmp_path_factory.mktemp("site")
    (source / "index.rst").write_text(reference(), "utf-8")
    status = render(source, site)
    return status, (site / "index.html").read_text("utf-8")


@pytest.fixture
def page(built):
    return built[1]


def imported_value(name):
    module, _, attribute = name.rpartition(".")
    scope = {}
    exec(f"from {module} import {attribute}", scope)
    return scope[attribute]


def entry(page, name):
    """The words of the entry for `name`: its signature, and its text up to the next entry."""
    markup = re.search(rf'id="{re.escape(name)}">(.*?)(<dl class="py |</dd></dl>)', page, re.S)[1]
    return html.unescape(re.sub(r"<.*?>", "", markup))


def test_no_docstring_makes_sphinx_warn(built):
    status, _ = built
    assert status == 0


def test_it_finds_the_public_names_where_users_import_them():
    names = {name for row in public_names().values() for name in row}
    assert {"seisinterp.Volume", "seisinterp.io.write", "seisinterp.solvers.pocs.pocs"} <= names


def test_every_import_of_every_notebook_has_an_entry(page):
    # The imports are found by other code than the reference uses.
    imported = set()
    for path in [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")]:
        code = surface.code_of(nbformat.read(path, as_version=4))
        imported |= {name.replace(":", ".") for name in surface.imports(code)}
    assert len(imported) > 100

    entries = set(re.findall(r'id="(seisinterp\.[\w.]+)"', page))
    missing = []
    for name in sorted(imported - entries):
        value = imported_value(name)
        if inspect.ismodule(value):
            is_described = f'id="module-{name}"' in page
        else:
            # What has two import paths is described under one, and the other leads there.
            link = re.search(rf'>{re.escape(name)}</span></code> is <a [^>]*href="#(.*?)"', page)
            is_described = link and link[1] in entries and imported_value(link[1]) is value
        if not is_described:
            missing.append(name)
    assert not missing


def test_the_names_come_from_the_notebooks_themselves(tmp_path):
    code = [
        "%time pass\nimport numpy as np\nfrom seisinterp.forecast import forecast as guess",
        "from seisinterp import binning\nbinning.refine(np.zeros)",
    ]
    cells = [nbformat.v4.new_code_cell(source) for source in code]
    cells.append(nbformat.v4.new_markdown_cell("from seisinterp import Volume"))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "new.ipynb")
    assert notebook_names(tmp_path) == [
        "seisinterp.binning",
        "seisinterp.binning.refine",
        "seisinterp.forecast.forecast",
    ]


def test_defaults_are_values_and_not_the_names_of_constants(page):
    default_method = inspect.signature(interpolate).parameters["method"].default
    assert f"method={default_method!r}" in entry(page, "seisinterp.interpolate")
    defaults = re.findall(r'class="default_value"><span class="pre">(.*?)<', page)
    assert len(defaults) > 100
    assert not [text for text in defaults if re.fullmatch(r"[A-Z_]{3,}|&lt;.*", text)]


def test_a_constant_has_its_value_and_its_comment(page):
    words = entry(page, "seisinterp.compendium.claims.ACCURATE")
    assert "= 10.0" in words
    assert "dB on the removed traces" in words


def test_a_class_has_the_members_that_it_inherits_from_ours_but_not_from_other_libraries(page):
    assert "section(gather, title)" in entry(page, "seisinterp.compendium.Sheet.section")
    assert 'id="seisinterp.compendium.lessons.Exploration.draw"' in page
    assert "Exploration.observe" not in page
