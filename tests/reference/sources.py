"""Row sources and direct computations that the tests judge the library by."""

import numpy as np
from scipy import sparse


class RecordingSource:
    """Offers only `.shape` and integer-array indexing, and remembers what was read."""

    def __init__(self, data):
        self._data = np.asarray(data, dtype=float)
        self.shape = self._data.shape
        self.indices = []

    def __getitem__(self, indices):
        assert isinstance(indices, np.ndarray)
        assert indices.dtype.kind == "i"
        self.indices.extend(indices.tolist())
        return self._data[indices]


def line(*values, dtype=float):
    return np.array(values, dtype=dtype).reshape(-1, 1)


def direct_distances(data, centers):
    return ((np.asarray(data, float)[:, None] - np.asarray(centers, float)) ** 2).sum(axis=2)


def direct_drifts(data, centers, weights=None):
    labels, found = direct_distances(data, centers).argmin(axis=1), []
    for j, center in enumerate(centers):
        gaps, w = data - center, (labels == j) * (1 if weights is None else weights)
        spread = w.sum() * (w @ (gaps**2).sum(axis=1))
        found.append(np.linalg.norm(w @ gaps) / np.sqrt(spread) if spread else 0)
    return np.array(found)


def blobs(n, shares, *, d=5, spread=5.0, seed=0):
    """Unit Gaussians with sizes in proportion to `shares`, and their centres."""
    rng = np.random.default_rng(seed)
    centers = spread * rng.normal(size=(len(shares), d))
    data = rng.normal(size=(n, d))
    data += centers[rng.choice(len(shares), n, p=np.divide(shares, np.sum(shares)))]
    return data, centers


def documents(n, topics, *, words=30_000, length=60, seed=0):
    """tf-idf rows of length one, and their topics. Words follow Zipf's law: 30% of a document's
    by its topic's own ranking of them, and the rest by a common one."""
    rng = np.random.default_rng(seed)
    zipf = 1 / np.arange(1, words + 1)
    ranks, labels = (
        rng.choice(words, (n, length), p=zipf / zipf.sum()),
        rng.integers(topics, size=n),
    )
    rankings = np.array([rng.permutation(words) for _ in range(topics)])
    used = np.where(rng.random((n, length)) < 0.3, rankings[labels[:, None], ranks], ranks)
    places = np.arange(n, dtype=np.int32).repeat(length), used.ravel().astype(np.int32)
    text = sparse.csr_array((np.ones(n * length), places), shape=(n, words))
    text.data *= 1 + np.log(n / np.bincount(text.indices)[text.indices])
    text.data /= np.sqrt((text * text).sum(axis=1)).repeat(np.diff(text.indptr))
    return text, labels
