import json

import numpy as np
import pytest

import reference
from tests.quantum.instances import blobs


@pytest.fixture
def run(tmp_path, ukmeans):
    def command(data, centers, *options):
        np.save(tmp_path / "points.npy", data)
        np.save(tmp_path / "start.npy", centers)
        files = [str(tmp_path / "points.npy"), "--init", str(tmp_path / "start.npy")]
        accuracy = ["-k", str(len(centers)), "--epsilon", "0.3", "--delta", "0.01"]
        return ukmeans("quantum", *files, *accuracy, *options)

    return command


def test_json(run):
    data, centers = blobs(20, 2, 2, shift=1e6)
    status, out, _ = run(data, centers, "--json")
    result, lloyd = json.loads(out), reference.lloyd_step(data, centers).centers
    assert (status, result["schema"], result["backend"]) == (0, 1, "circuit")
    assert (result["method"], result["estimator"]) == ("amplified", "heralded")
    assert np.allclose(result["errors"], np.linalg.norm(result["centers"] - lloyd, axis=1))
    assert max(result["errors"]) <= 0.3
    assert result["gates"] > result["qram_queries"] > result["oracle_calls"] > 0


def test_text_and_drawing(run):
    data, centers = blobs(20, 2, 2)
    status, out, _ = run(data, [*centers, [99, 99]], "--draw", "--backend", "emulator")
    assert status == 0
    for text in ("Lloyd", "empty, kept", "within ε = 0.3", "QRAM queries", "Ũ_j†", "grid (3)"):
        assert text in out


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        (["--method", "direct"], ["direct: our variant", "heralded: δ proved", "member (1)"]),
        (["--block", "2"], ["amplified: Algorithm 3", "vector rounds: δ only tested", "grid (6)"]),
    ],
)
def test_it_says_what_ran_and_how_its_count_grows(run, options, texts):
    _, out, _ = run(*blobs(20, 2, 2), "--draw", "--backend", "emulator", *options)
    for text in (*texts, "emulator: ", "grow like d", "within ε"):
        assert text in out


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        (["--estimator", "clipped"], ["amplified: Algorithm 3", "grid (24)"]),
        (["--method", "joint"], ["joint: our variant", "label (1)", "grid (56)"]),
    ],
)
def test_it_says_that_the_marginals_lose_the_correlations(run, options, texts):
    _, out, _ = run(*blobs(20, 2, 4), "--draw", *options)
    for text in (*texts, "without their correlations", "clipped: δ proved", "within ε"):
        assert text in out


def test_too_many_wires_is_one_line_whose_advice_works(run):
    status, out, err = run(*blobs(20, 2, 30), "--block", "30", "--backend", "circuit")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "95 wires" in err
    assert err.endswith(": use the emulator backend and leave out block\n")
    assert run(*blobs(20, 2, 30), "--backend", "emulator")[0] == 0


def test_digits_with_default_flags(ukmeans, digits_csv):
    status, out, _ = ukmeans("quantum", str(digits_csv), "-k", "10", "--json")
    result = json.loads(out)
    assert (status, result["backend"], result["delta"]) == (0, "emulator", 0.01)
    assert 0 < max(result["errors"]) <= result["epsilon"] < 5
