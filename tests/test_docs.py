import doctest
import re
from pathlib import Path

import pytest

from docs import make_reference
from xl_crossover import udfs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def test_the_reference_is_current():
    assert text_of(make_reference.PAGE) == make_reference.page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text_of(target))
            plain = [re.sub(r"[^\w -]", "", heading.lower()) for heading in headings]
            assert anchor in [heading.replace(" ", "-") for heading in plain]


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in text_of(PAGES[0]) for page in PAGES[1:])


def test_the_readmes_formula():
    assert "=BASESTOCK_NB(MEAN_SD(6, 4), 10, 0.95)" in text_of(PAGES[0])
    assert "=SIGMA_N_BOUND(6, 4) " in text_of(PAGES[0])
    assert round(udfs.SIGMA_N_BOUND(6, 4), 2) == 1.52
    assert udfs.BASESTOCK_NB(udfs.MEAN_SD(6, 4), 10, 0.95) == 100


def test_the_python_examples():
    result = doctest.testfile(str(ROOT / "docs" / "code.md"), False, encoding="utf-8")
    assert result.attempted and not result.failed
