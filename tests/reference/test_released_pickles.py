"""Objects pickled by release 0.1.0, from DATA and START, load whole and work."""

import pickle
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest

from reference import certified_step, parameters, required_batch_size

DATA = np.array([[0.0, 0], [2, 0], [1, 3], [9, 0], [11, 0]])
START, MEANS = DATA[[0, 3]], [[1, 1], [10, 0]]
pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


def released(name):
    return pickle.loads((Path(__file__).parent / "released" / f"{name}.pickle").read_bytes())


def test_a_fit_has_no_certificate():
    result = released("fit")
    assert result.centers.tolist() == MEANS
    assert result.certificate is asdict(result)["certificate"] is None
    assert "certificate=None" in repr(replace(result, steps=1))


def test_parameters_give_a_radius_that_serves():
    old, new = released("parameters"), parameters(DATA, START)
    assert required_batch_size(old, 1, 0.1) == required_batch_size(new, 1, 0.1)
    assert new.radius == pytest.approx(10**0.5)
    assert old.radius == pytest.approx(2 + 2**0.5)
    for radius in (old.radius, new.radius):
        assert np.allclose(certified_step(DATA, START, 1, 0.1, radius=radius).centers, MEANS)


@pytest.mark.parametrize("name", ["fitted", "unfitted"])
def test_an_estimator_works(name):
    clone = pytest.importorskip("sklearn.base").clone
    model = released(name)
    assert (model.get_params()["tolerance"], clone(model).delta) == (None, 0.01)
    assert "tolerance" not in repr(model)
    assert (clone(model).verbose, clone(model).n_init) == (0, 1)
    if name == "fitted":
        assert model.certificate_ is None
        assert model.predict(DATA).tolist() == [0, 0, 0, 1, 1]
        assert model.partial_fit(DATA).cluster_centers_.tolist() == MEANS
    else:
        assert not hasattr(model, "certificate_")
    assert model.fit(DATA).certificate_ is None
    again = pickle.loads(pickle.dumps(model.set_params(tolerance=0.2).fit(DATA)))
    assert (again.tolerance, again.certificate_.certified) == (0.2, True)
