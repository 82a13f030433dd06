"""The HTML report, opened in a real headless browser with the network off."""

import shutil
from dataclasses import replace

import pytest

from proofs_check.claims import CLAIMS, find
from proofs_check.model import Profile
from proofs_check.report import page
from proofs_check.results import ClaimResult
from proofs_check.runner import verify
from tests.extras import NO_BROWSER

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
HOSTILE = "<img src=x onerror=alert(1)>.csv"


@pytest.fixture(scope="module")
def report_file(tmp_path_factory):
    """Three claims are really run. The others appear without evidence, to lay out every formula."""
    report = verify(
        [find(name) for name in ("lem-c.2", "eq-2.6", "thm-a.4")], profile=Profile.QUICK
    )
    ran = {result.claim.id: result for result in report.results}
    results = tuple(ran.get(claim.id, ClaimResult(claim, ())) for claim in CLAIMS)
    path = tmp_path_factory.mktemp("page") / "report.html"
    whole = replace(report, results=results, data_arguments=("--data", HOSTILE))
    path.write_text(page.render(whole), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def browser():
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright
    if BROWSER is None:
        pytest.skip(NO_BROWSER)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-gpu"])


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page(width, browser, report_file):
    tab = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    requests = []
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(report_file.as_uri())
    assert requests == [report_file.as_uri()]
    assert tab.evaluate("document.documentElement.scrollWidth") <= width
    assert tab.locator("h2").all_inner_texts()[:3] == ["Findings", "Verdicts", "Dependencies"]
    assert tab.locator(".findings li").count() == 2

    assert tab.locator("img, script").count() == 0
    assert HOSTILE in tab.inner_text("body")
    dead = "links => links.map(a => a.getAttribute('href').slice(1))"
    assert not tab.eval_on_selector_all("a", f"{dead}.filter(id => !document.getElementById(id))")

    assert tab.locator("section:has(math)").count() == tab.locator(".node").count() == len(CLAIMS)
    assert not [text for text in tab.locator("math").all_text_contents() if "\\" in text]

    def node(claim_id):
        return tab.locator(f'.node[href="#{claim_id}"]')

    fills = {
        node(claim_id).locator("rect").evaluate("rect => getComputedStyle(rect).fill")
        for claim_id in ("lem-c.2", "eq-2.6", "thm-a.4", "eq-d.3")
    }
    assert len(fills) == 4
    node("lem-c.2").click()
    assert {"In Coq", "Witness", "Correction", "Evidence", "Code", "Replay"} <= set(
        tab.locator("section:target dt").all_inner_texts()
    )


def test_the_command_writes_the_page(ukmeans, tmp_path):
    path = tmp_path / "report.html"
    assert ukmeans("verify", "lem-a.3", "--html", path).status == 0
    assert '<section id="lem-a.3">' in path.read_text(encoding="utf-8")
