import numpy as np

import quantum
import reference


def blobs(n, k, d, *, seed=0, shift=0.0):
    rng = np.random.default_rng(seed)
    sites = 6 * np.arange(k)[:, None] - 7.0 + rng.normal(size=(k, d))
    data = sites[np.arange(n) % k] + rng.normal(size=(n, d))
    return data + shift, sites + 0.7 + shift


def codes(n, k, d, bits, *, seed=0):
    table = np.random.default_rng(seed).integers(2**bits, size=(n + k, d))
    return quantum.Encoding(table[:n], table[n:], bits)


def primitives(operations):
    """The plain PennyLane gates, as a device would get them."""
    for op in operations:
        yield from primitives(op.decomposition()) if hasattr(op, "gates") else [op]


def largest_error(step, data, centers):
    return np.linalg.norm(step.centers - reference.lloyd_step(data, centers).centers, axis=1).max()
