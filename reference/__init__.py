"""The paper's classical algorithms, parameters and batch sizes, in NumPy.

`data` is n×d: anything array-like, sparse, or read a block at a time (see docs/own-data.md).
Results are float64, inputs are never modified, and bad input raises a ValueError that names the
cause.
"""

from reference.assignment import assign, cost
from reference.boosting import boosted_step, median_trick, median_trick_repeats
from reference.bounds import (
    batch_sizes,
    cost_batch_size,
    damped_batch_size,
    failure_bound,
    required_batch_size,
)
from reference.certified import CertifiedStep, certified_step
from reference.descent import DampedRun, damped_run
from reference.fitting import Certificate, Fit, certify, fit
from reference.parameters import Parameters, parameters
from reference.row_norm import row_norm_probabilities, row_norm_step
from reference.seeding import kmeans_plusplus
from reference.steps import Step, damped_step, lloyd_step, minibatch_step

__all__ = [
    "Certificate",
    "CertifiedStep",
    "DampedRun",
    "Fit",
    "Parameters",
    "Step",
    "assign",
    "batch_sizes",
    "boosted_step",
    "certified_step",
    "certify",
    "cost",
    "cost_batch_size",
    "damped_batch_size",
    "damped_run",
    "damped_step",
    "failure_bound",
    "fit",
    "kmeans_plusplus",
    "lloyd_step",
    "median_trick",
    "median_trick_repeats",
    "minibatch_step",
    "parameters",
    "required_batch_size",
    "row_norm_probabilities",
    "row_norm_step",
]
