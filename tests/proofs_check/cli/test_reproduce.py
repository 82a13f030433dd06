import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

NAMES = [
    "figure-1",
    "figure-2",
    "figure-3",
    "table-1",
    "batch-sizes",
    "quantum-error",
    "quantum-queries",
    "quantum-noise",
    "drift",
]


def test_everything_is_a_picture_with_its_numbers(ukmeans, tmp_path):
    assert ukmeans("reproduce", "--out", tmp_path, "--trials", 3).status == 0
    assert len(list(tmp_path.iterdir())) == 2 * len(NAMES)
    assert all(imread(tmp_path / f"{name}.png").std() > 0.05 for name in NAMES)
    tables = {name: pd.read_csv(tmp_path / f"{name}.csv") for name in NAMES}

    totals = tables["figure-1"].groupby("sampling").probability.sum()
    assert totals.tolist() == pytest.approx([1, 1, 1], abs=1e-4)
    uniform = tables["figure-2"].query("method == 'uniform'")
    assert (uniform["median"] / uniform.sqrt_phi_over_b).between(1, 6).all()
    assert set(tables["figure-3"].data) == {"synthetic stand-in, not MNIST"}
    assert (tables["table-1"].samples_uniform < tables["table-1"].samples_squared_norm).all()
    sizes = tables["batch-sizes"]
    assert ((sizes.empirical < sizes.ours) & (sizes.ours < sizes.paper)).all()
    last = tables["quantum-error"].groupby("method").last()["median"]
    assert last["quantum (emulated)"] < last["uniform sampling"]
    runs = tables["quantum-queries"].dropna()
    assert (runs.error <= runs.epsilon).all()
    by_k = runs.query("varied == 'k'").pivot(index="k", columns="method", values="queries")
    assert (by_k.loc[32] / by_k.loc[4]).idxmin() == "joint"
    noise = tables["quantum-noise"].pivot(index="noise", columns="steps", values="error")
    assert noise.iloc[0].is_monotonic_decreasing  # A longer walk helps only while noise is low.
    assert noise.iloc[-1].min() > 10 * noise.iloc[0].max()
    run = tables["drift"]
    assert (run.true_drift <= run.bound).all()
    assert run.bound.iloc[-1] <= 0.1 < run.true_drift.iloc[0]


def test_the_seed_decides_the_numbers_and_mnist_is_used(ukmeans, tmp_path):
    pixels = np.random.default_rng(0).integers(256, size=(300, 6, 6), dtype=np.uint8)
    np.savez(tmp_path / "mnist.npz", x_train=pixels)

    def numbers(seed):
        options = ("--mnist", tmp_path / "mnist.npz", "--trials", 1, "--seed", seed)
        ukmeans("reproduce", "figure-3", "--out", tmp_path, *options)
        return (tmp_path / "figure-3.csv").read_text()

    assert numbers(1) == numbers(1) != numbers(2)
    assert "\nMNIST,uniform,1," in numbers(1)


def test_a_bad_file_is_reported_before_anything_is_written(ukmeans, tmp_path):
    result = ukmeans("reproduce", "--out", tmp_path / "out", "--mnist", tmp_path / "absent.npz")
    assert result.status == 2
    assert not (tmp_path / "out").exists()
