import json

import numpy as np
import pytest

from proofs_check.cli.certify.summary import rounded_up
from reference import certify
from tests.reference.sources import blobs, direct_distances

DATA, CENTERS = blobs(100_000, [1, 1, 1], d=2, spread=20)


@pytest.fixture
def judge(ukmeans, tmp_path):
    def run(centers, *options, data=DATA):
        np.save(tmp_path / "data.npy", data)
        np.save(tmp_path / "centers.npy", centers)
        files = (tmp_path / "data.npy", "--centers", tmp_path / "centers.npy")
        result = ukmeans("certify", *files, *options)
        return result._replace(out=" ".join(result.out.split()))

    return run


def test_converged_centres_are_certified_in_plain_words(judge):
    status, out, _ = judge(CENTERS.astype(np.float32))
    assert status == 0
    assert out.startswith("Certified: an exact Lloyd step would move no centre by more than 0.1")
    assert "does not say that these are the best clusters" in out


def test_the_centres_that_are_not_certified_are_named(judge):
    status, out, _ = judge(CENTERS + np.outer([0, 1, 0], [1, 0]))
    assert status == 1
    assert out.startswith("Not certified: centre 1. The sample does not rule out")
    assert out.count("not certified") == 1


def test_an_exact_pass_speaks_without_chance_and_explains_equal_rows(judge):
    status, out, _ = judge([[0.1 + 1e-16], [5.0]], data=np.full((9, 1), 0.1))
    assert status == 1
    assert all(text in out for text in ("would move it", "rounding error", "certified, empty"))
    assert "chance" not in out


def test_json_is_the_library_s_certificate(judge):
    found = json.loads(
        judge(CENTERS, "--json", "--tolerance", 0.2, "--delta", 0.1, "--seed", 3).out
    )
    wanted = certify(DATA, CENTERS, 0.2, 0.1, rng=3)
    assert (found["schema"], found["certified"], found["exact"]) == (1, True, False)
    assert (found["bounds"], found["rows_read"]) == (wanted.bounds.tolist(), wanted.rows_read)
    assert found["estimates"] == wanted.estimates.tolist()


@pytest.mark.parametrize(
    ("centers", "options", "cause"),
    [
        (CENTERS, ("--tolerance", 5), "tolerance"),
        (CENTERS, ("--delta", 0), "delta"),
        (np.ones((2, 5)), (), "5 numeric columns"),
        (CENTERS * np.nan, (), "centers.npy"),
    ],
)
def test_bad_input_is_no_verdict(judge, centers, options, cause):
    status, out, err = judge(centers, *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_printed_bound_is_still_a_bound():
    assert [rounded_up(x) for x in (0.10001, 0.1, 0, 1234.0)] == [0.101, 0.1, 0, 1240]


def test_what_cluster_certifies_certify_accepts(ukmeans, points_csv, tmp_path):
    command = ("cluster", points_csv, "-k", 4, "--out", tmp_path / "centres.csv")
    assert json.loads(ukmeans(*command, "--json").out)["certificate"] is None
    assert "ertified" not in ukmeans(*command).out
    assert "Certified" in ukmeans(*command, "--tolerance", 0.01).out
    found = json.loads(ukmeans(*command, "--tolerance", 0.01, "--delta", 0.2, "--json").out)
    assert (found["certificate"]["certified"], found["certificate"]["delta"]) == (True, 0.2)
    assert ukmeans("certify", points_csv, "--centers", tmp_path / "centres.csv").status == 0


def test_cluster_says_when_it_could_not_certify(ukmeans, tmp_path):
    np.save(tmp_path / "data.npy", [[1.0], [np.nextafter(1, 2)]])
    result = ukmeans("cluster", tmp_path / "data.npy", "-k", 1, "--tolerance", 0.1)
    assert "Not certified: centre 0" in result.out
    assert result.status == 0


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_plan_offers_choices_in_the_data_s_units(ukmeans, tmp_path, scale):
    np.save(tmp_path / "data.npy", DATA * scale)
    np.save(tmp_path / "start.npy", CENTERS * scale)
    command = ("plan", tmp_path / "data.npy", "-k", 3, "--init", tmp_path / "start.npy")
    found = json.loads(ukmeans(*command, "--json").out)
    choices = found.pop("choices")
    assert [c["epsilon"] / scale for c in choices] == pytest.approx([1, 0.4, 0.1, 0.04, 0.01])
    assert found == json.loads(ukmeans(*command, "--json", "--epsilon", found["epsilon"]).out)
    radius = direct_distances(DATA, CENTERS).min(axis=1).max() ** 0.5
    assert (found["radius"] / scale, found["delta"]) == (pytest.approx(radius), 0.01)
    text = ukmeans(*command).out
    assert all(f"{choice['batch_size']:,}" in text for choice in choices)
    assert "a full step is cheaper" in text


def test_plan_offers_choices_for_clusters_without_spread(ukmeans, tmp_path):
    np.save(tmp_path / "data.npy", np.tile([[0.0], [5.0]], (50, 1)))
    assert "no spread" in ukmeans("plan", tmp_path / "data.npy", "-k", 2).out


@pytest.mark.parametrize(("first", "noted"), [(2**53, True), (-(2**60), True), (2**52, False)])
def test_integers_that_the_reader_rounds_get_a_note(ukmeans, tmp_path, first, noted):
    data, centers = tmp_path / "data.csv", tmp_path / "centers.csv"
    data.write_text(f"t\n{first}\n{first + 1}\n")
    centers.write_text(f"t\n{first}\n")
    assert ("2⁵³" in ukmeans("certify", data, "--centers", centers).err) == noted
    assert ("2⁵³" in ukmeans("cluster", data, "-k", 1, "--tolerance", 0.1).err) == noted
