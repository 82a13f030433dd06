"""The measured spread, where the direct method's shots may all fall outside the cluster."""

import numpy as np

from quantum.backends.emulated import EmulatedOracle
from quantum.estimators.spread import measure_spread


def test_a_cluster_that_no_shot_lands_in_has_no_spread():
    nobody = EmulatedOracle(np.empty((0, 1)), np.empty(0), np.random.default_rng(0), outside=1.0)
    assert measure_spread(nobody, diameter=1, rarest=0.1, epsilon=0.1, delta=0.1, share=0.1) == 0
