"""Reports write witnesses in the paper's symbols, and say what was checked by what."""

import json
import re
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from proofs_check.claims import find
from proofs_check.model import Role, Witness
from proofs_check.report.notation import ERRATUM_SYMBOLS, SYMBOLS, witness_lines

ERRATA = (Path(__file__).parents[3] / "docs" / "errata.md").read_text(encoding="utf-8")
VALUES = {
    "data": [[1, 2], ["1/2", 0]],
    "rivals": [[3], [4]],
    "batch": [0, 0, 1],
    "odds": [1, "3/2"],
    "k": 2,
    "left": 1,
}


def test_an_erratum_is_written_as_the_paper_would():
    assert witness_lines(find("lem-c.2"), Witness("fails", VALUES)) == [
        "v_i = (1, 2), (1/2, 0)",
        "ĉ_j = 3, 4",
        "B = 1, 1, 2",
        "p_i = 2/5, 3/5",
        "k = 2",
    ]


def test_a_users_statement_keeps_the_names_that_it_read():
    own = replace(find("lem-c.2"), role=Role.USER)
    lines = witness_lines(own, Witness("fails", VALUES))
    assert lines[:3] == ["data = [[1, 2], [1/2, 0]]", "rivals = [[3], [4]]", "batch = [0, 0, 1]"]


def test_no_witness_in_the_errata_has_a_name_of_ours():
    witnesses = "".join(re.findall(r"\*\*Witness.*", ERRATA))
    names = set(re.findall(r" `([^`=]+) = ", witnesses))
    assert "ĉ_j" in names
    assert names <= {*SYMBOLS.values(), *ERRATUM_SYMBOLS.values(), "k", "b"}


def test_every_report_names_both_versions_and_only_json_keeps_our_names(ukmeans, tmp_path):
    page, verify = tmp_path / "report.html", ("verify", "lem-c.2", "--profile", "quick")
    document = json.loads(ukmeans(*verify, "--json", "--html", page).out)
    paper, ours = "arXiv 2504.20982v3", version("uniform-kmeans")
    assert (document["paper"], document["version"]) == (paper, ours)
    assert "rivals" in document["claims"][0]["counterexample"]
    in_full = [ERRATA, page.read_text(encoding="utf-8"), ukmeans("explain", "lem-c.2").out]
    for text in (*in_full, ukmeans(*verify).out):
        assert f"{paper} (October 2025), by uniform-kmeans {ours}" in text
    for text in in_full:
        assert "ĉ_j = " in text
        assert "rivals = " not in text
