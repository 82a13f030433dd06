import math

import numpy as np
import pytest

from reference import complexity, parameters
from reference.data import rows
from tests.reference.sources import line

# k = 4, d = 9, φ = 1, η = η̄ = 26, mean norm √26, ‖V‖²/n = 25/4.
AXES = np.eye(9)
DATA = [5 * AXES[j] + sign * AXES[j + 4] for j in range(4) for sign in (1, -1)]
PARAMETERS = parameters(DATA, AXES[:4])


def test_table_1():
    table = complexity.table_1(PARAMETERS, 0.5)
    assert [cell.classical for cell in table.values()] == pytest.approx([64 * 26, 64 * 32.25, 64])
    root = math.sqrt(26)
    assert [cell.quantum for cell in table.values()] == pytest.approx(
        [16 * 5 * root, 16 * (3 * root + 5), 32 * 3 * 5]
    )


def test_appendix_d():
    root = math.sqrt(26)
    assert complexity.row_norm_samples(PARAMETERS, 0.5) == pytest.approx(64 * 26 * math.log(4))
    assert complexity.row_norm_samples(PARAMETERS, 0.5, power=1) == pytest.approx(
        64 * 32.25 * math.log(4)
    )
    assert complexity.squared_norm_time(PARAMETERS, 0.5) == pytest.approx(16 * 9 * root * 2 * 5)
    assert complexity.qmeans_time(PARAMETERS, 0.5, kappa=3, mu=7) == pytest.approx(
        4 * (36 * 26 * 3 * (7 + 8 * 26) + 16 * 26 * root * 21)
    )


@pytest.mark.parametrize(
    ("new", "labels", "epsilon", "tau", "expected"),
    [
        (line(2, 10), [0, 0, 1], 0, 0, True),
        (line(3, 10), [0, 0, 1], 1, 0, True),
        (line(3, 10), [0, 0, 1], 0.9, 0, False),
        (line(0, 7), [0, 1, 1], 0, 20, True),
        (line(0, 7), [0, 1, 1], 0, 19, False),
    ],
)
def test_the_partition_condition(new, labels, epsilon, tau, expected):
    arguments = line(0, 4, 10), line(0, 10), new, labels
    assert complexity.is_approximate_step(*arguments, epsilon=epsilon, tau=tau) is expected


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match="epsilon must be positive"):
        complexity.table_1(PARAMETERS, 0)
    with pytest.raises(ValueError, match="labels must be 1 integers from 0 to 0"):
        complexity.is_approximate_step(line(0), line(0), line(0), [1], epsilon=0, tau=0)
    with pytest.raises(ValueError, match="must not be negative"):
        complexity.is_approximate_step(line(0), line(0), line(0), [0], epsilon=0, tau=-1)


def test_the_formulas_where_no_two_operations_coincide():
    # At k = 4 and ε = 1/2, a square and a doubling give the same number.
    p, epsilon = parameters(line(0, 2, 10, 20), line(0, 10, 20)), 0.1
    table = complexity.table_1(p, epsilon)
    assert table["uniform"].classical == pytest.approx(900 * 0.5)
    assert table["uniform"].quantum == pytest.approx(3**2.5 * (10 * math.sqrt(0.5) + 1))
    assert complexity.qmeans_time(p, epsilon, kappa=3, mu=7) == pytest.approx(
        100 * (3 * 400 * 3 * (7 + 12_000) + 9 * 8_000 * 21)
    )


def test_the_partition_condition_across_blocks(monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 1)
    data, labels = line(*range(50)), [0] * 21 + [1] * 29
    problem = data, line(10, 31, 900), line(10, 35, 0)
    assert complexity.is_approximate_step(*problem, labels, epsilon=0, tau=0)
    assert not complexity.is_approximate_step(*problem, [*labels[:-1], 0], epsilon=99, tau=1196)
    assert complexity.is_approximate_step(*problem, [*labels[:-1], 0], epsilon=99, tau=1197)


@pytest.mark.parametrize("labels", [[0], [0, -1], [0.0, 0.0]])
def test_labels_must_index_the_centres_row_for_row(labels):
    with pytest.raises(ValueError, match="labels must be 2 integers"):
        complexity.is_approximate_step(line(0, 1), line(0), line(0), labels, epsilon=0, tau=0)


def test_other_bad_arguments_are_named():
    for name in ("epsilon", "kappa", "mu"):
        with pytest.raises(ValueError, match=f"^{name} must be positive"):
            complexity.qmeans_time(PARAMETERS, **{"epsilon": 1, "kappa": 1, "mu": 1, name: 0})
    with pytest.raises(ValueError, match="power must be 1 or 2"):
        complexity.row_norm_samples(PARAMETERS, 1, power=3)
    with pytest.raises(ValueError, match="new_centers has 2 rows"):
        complexity.is_approximate_step(line(0), line(0), line(0, 1), [0], epsilon=0, tau=0)
