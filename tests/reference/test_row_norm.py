import numpy as np
import pytest

from reference import row_norm_probabilities, row_norm_step
from reference.data import rows
from tests.reference.sources import RecordingSource, direct_distances, line


def test_probabilities():
    assert row_norm_probabilities(line(-1, 0, 3)) == pytest.approx([0.1, 0, 0.9])
    assert row_norm_probabilities(line(-1, 0, 3), 1) == pytest.approx([0.25, 0, 0.75])
    assert row_norm_probabilities(line(-1e-3, 3e-3)) == pytest.approx([0.1, 0.9])


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("block_entries", [1, rows.BLOCK_ENTRIES])
def test_the_step_is_the_printed_formula_on_the_rows_that_it_read(
    monkeypatch, block_entries, power
):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", block_entries)
    n, b = 30, 40
    data = np.random.default_rng(0).normal(size=(n, 2))
    centers, source = data[:3], RecordingSource(data)
    step = row_norm_step(source, centers, b, power=power, rng=1)
    assert step.rows_read == len(source.indices) == n + 2 * b

    uniform, by_norm = source.indices[n : n + b], source.indices[n + b :]
    labels = direct_distances(data, centers).argmin(axis=1)
    norms = np.linalg.norm(data, axis=1) ** power
    for j in range(3):
        seen = sum(labels[i] == j for i in uniform)
        total = sum(data[i] / (b * norms[i] / norms.sum()) for i in by_norm if labels[i] == j)
        assert step.centers[j] == pytest.approx(b / (n * seen) * total)
        assert step.counts[j] == seen


def test_the_second_batch_follows_the_norms():
    source = RecordingSource(line(0, 0, 5))
    row_norm_step(source, line(1), 50, rng=0)
    assert set(source.indices[-50:]) == {2}


def test_missed_clusters():
    step = row_norm_step(line(0, 5), line(1, 5, 99), 100, rng=0)
    assert (step.centers[0, 0], step.centers[2, 0], step.counts[2]) == (0, 99, 0)


def test_one_draw_is_enough_to_move_a_centre():
    assert row_norm_step(line(3, 3), line(0), 1, rng=0).centers.tolist() == [[3]]


def test_a_seed_replays():
    first, second = (row_norm_step(line(*range(99)), line(0), 20, rng=5) for _ in range(2))
    assert first.centers == second.centers


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match="power must be 1 or 2"):
        row_norm_step(line(1), line(1), 1, power=3)
    with pytest.raises(ValueError, match="every row is zero"):
        row_norm_step(line(0), line(1), 1)
    with pytest.raises(ValueError, match="the norms overflow"):
        row_norm_step(line(1e200), line(1), 1)
    with pytest.raises(ValueError, match=r"^batch_size must"):
        row_norm_step(line(1), line(1), 0)
