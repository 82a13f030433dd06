"""The measurements behind Figures 2 and 3, which the claims about those figures repeat."""

from collections.abc import Callable
from functools import partial

import numpy as np

import reference
from proofs_check.model import Dataset
from reference.data.arrays import Floats, squared_norms

SAMPLERS: dict[str, Callable[..., reference.Step]] = {
    "uniform": reference.minibatch_step,
    "squared norm": partial(reference.row_norm_step, power=2),
    "norm": partial(reference.row_norm_step, power=1),
}
# The paper gives no means or variances. Our φ go from tight clusters to overlapping ones.
MEANS = np.array([[1.0, 1.0], [11.0, 2.0], [2.0, 12.0], [13.0, 13.0]])
PHIS = (0.01, 0.3, 10.0)


def four_gaussians(phi: float, n: int, rng: np.random.Generator) -> Dataset:
    """Equal clusters whose variance adds up to `phi`, started from their true means."""
    sites = np.repeat(MEANS, n // len(MEANS), axis=0)
    return Dataset(sites + np.sqrt(phi / 2) * rng.normal(size=sites.shape), MEANS)


def lloyd_path(dataset: Dataset, steps: int) -> list[Floats]:
    """The centres after each of `steps` exact steps."""
    path = [dataset.centers]
    for _ in range(steps):
        path.append(reference.lloyd_step(dataset.data, path[-1]).centers)
    return path[1:]


def drift(
    dataset: Dataset, path: list[Floats], sampler: str, batch_size: int, rng: np.random.Generator
) -> Floats:
    """One run of a sampler: after each step, its farthest centre from those of `path`."""
    centers, errors = dataset.centers, []
    for exact in path:
        centers = SAMPLERS[sampler](dataset.data, centers, batch_size, rng=rng).centers
        errors.append(squared_norms(centers - exact).max())
    return np.sqrt(np.array(errors, dtype=np.float64))


def one_step_errors(
    dataset: Dataset, sampler: str, batch_size: int, trials: int, rng: np.random.Generator
) -> Floats:
    path = lloyd_path(dataset, 1)
    return np.concatenate([drift(dataset, path, sampler, batch_size, rng) for _ in range(trials)])
