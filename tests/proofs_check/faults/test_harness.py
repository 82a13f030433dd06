"""A planted fault that no longer fits the code says what to update."""

import pytest

from tests.proofs_check.faults.harness import PlantedFault, assert_caught, edit


def test_text_that_has_changed_names_the_fault_the_function_and_the_nearest_line():
    fault = PlantedFault("stale", "reference.plain.cost", edit("sum() / len(points)", ""), "")
    with pytest.raises(pytest.fail.Exception) as failure:
        assert_caught(fault, "lem-b.2")
    for part in ("test_harness.py:9", "plain.py", "occurs 0 times", "sum() / len(data)"):
        assert part in str(failure.value)


def test_a_function_that_has_moved_is_named():
    fault = PlantedFault("stale", "reference.gone.cost", edit("a", "b"), "")
    with pytest.raises(pytest.fail.Exception, match=r"There is no reference\.gone\.cost"):
        assert_caught(fault, "lem-b.2")
