"""The manual is true: generated pages are fresh, links lead somewhere, and examples run."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from proofs_check.claims.algorithms import ALGORITHMS
from proofs_check.report import markdown
from tests.examples import run_doctest
from tests.extras import skipping_without_extras

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", read(page), re.DOTALL | re.MULTILINE)


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_claim_map_is_fresh():
    assert read(ROOT / "docs/claims.md") == markdown.claims_page(), "run `make docs`"


def test_the_errata_are_fresh():
    """Witnesses aside: another version of Hypothesis may draw other ones."""
    paragraphs = read(ROOT / "docs/errata.md").split("\n\n")
    kept = [text for text in paragraphs if not text.startswith(markdown.WITNESS)]
    assert "\n\n".join(kept) == markdown.errata_page(None), "run `make docs`"


@each_page
def test_no_link_is_dead(page):
    for target in re.findall(r"(?<!\\)\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        linked = page.parent / path if path else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


def test_the_readme_names_each_algorithm_and_each_lemma_file():
    rows = dict(re.findall(r"^\| (\d) \|(.*)", read(PAGES[0]), re.MULTILINE))
    named = {int(number): re.findall(r"`([\w.]+)`", row) for number, row in rows.items()}
    assert named == {number: list(functions) for number, functions in ALGORITHMS.items()}
    lemmas = [path.relative_to(ROOT).as_posix() for path in ROOT.glob("tests/lemmas/test_*.py")]
    assert len([path for path in lemmas if f"({path})" in read(PAGES[0])]) == 6


def test_the_readme_lists_every_page():
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in read(PAGES[0])]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:python|console)")], ids=lambda page: page.name
)
def test_the_examples_run(page, ukmeans, points_csv, request, monkeypatch):
    if "digits.csv" in read(page):
        request.getfixturevalue("digits_csv")
    monkeypatch.chdir(points_csv.parent)
    names = {"__name__": "example"}
    for code in blocks(page, "python"):
        if ">>>" in code:
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            run_doctest(test, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            names = test.globs
        else:
            if file := re.match(r"# (\w+\.py)\n", code):  # A later command reads this file.
                Path(file[1]).write_text(code, encoding="utf-8")
            with skipping_without_extras():
                exec(compile(code, str(page), "exec"), names)
    for session in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ ukmeans (.*)\n((?:[^$].*\n)*)", session, re.M):
            result = ukmeans(*shlex.split(command, comments=True))
            assert result.status == command.endswith("# exits 1"), f"{command}: {result.err}"
            printed = {line.rstrip() for line in result.out.splitlines()}
            assert set(shown.splitlines()) - {"...", ""} <= printed, command
