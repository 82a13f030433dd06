"""The data of Figure 3: MNIST from a file or a download, or a stand-in of the same size."""

import hashlib
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from urllib.request import urlopen

import numpy as np

import reference
from proofs_check.atomic import replacing
from proofs_check.files import ReadOptions, read_table
from proofs_check.model import Dataset
from reference.data.arrays import Floats, as_points

DIMENSION, CLUSTERS = 30, 10  # as in the paper
MNIST_URL = "https://storage.googleapis.com/tensorflow/tf-keras-datasets/mnist.npz"
MNIST_SHA256 = "731c5ac602752760c8e48fbffcf8c3b850d9dc2a2aedcf2cc48468fc17b673d1"
LARGEST_DOWNLOAD = 20_000_000  # In bytes. MNIST has 11 million, so anything larger is not it.
_SPLITS = ("x_train", "x_test")


@dataclass(frozen=True, eq=False)
class Images:
    """Points in 30 dimensions with a k-means++ start, and what a figure should call them."""

    name: str
    dataset: Dataset


def mnist(path: Path, rng: np.random.Generator) -> Images:
    pixels = read_images(path)
    projection = rng.normal(size=(pixels.shape[1], DIMENSION)) / np.sqrt(DIMENSION)
    return _started("MNIST", pixels @ projection, rng)


def stand_in(rng: np.random.Generator, n: int = 70_000) -> Images:
    """Ten overlapping Gaussians off the origin, with about MNIST's spread once projected."""
    sites = 1 + 0.7 * rng.normal(size=(CLUSTERS, DIMENSION))
    data = sites[rng.integers(CLUSTERS, size=n)] + 1.15 * rng.normal(size=(n, DIMENSION))
    return _started("synthetic stand-in, not MNIST", data, rng)


def read_images(path: Path) -> Floats:
    """One file, both splits of an .npz, or a directory of IDX files; scaled into [0, 1]."""
    if path.is_dir():
        # A file and its compressed copy hold the same images, so only one is read.
        found = {file.name.removesuffix(".gz"): file for file in sorted(path.glob("*images*idx3*"))}
        if not found:
            raise ValueError(f"{path} has no IDX image files, such as train-images-idx3-ubyte.gz")
        tables = [read_table(file) for file in reversed(found.values())]
    else:
        tables = [read_table(path, ReadOptions(array=name)) for name in _arrays(path)]
    pixels = as_points(np.concatenate([table.data for table in tables]), str(path))
    if pixels.shape[1] < DIMENSION:
        raise ValueError(f"{path} has {pixels.shape[1]} values a row, so it holds no images")
    return pixels / 255 if pixels.max() > 1 else pixels


def fetch_mnist(url: str = MNIST_URL, sha256: str = MNIST_SHA256) -> Path:
    """The cached copy, downloaded first if it is missing or damaged."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    path = cache / "uniform-kmeans" / "mnist.npz"
    if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256:
        return path
    try:
        with urlopen(url, timeout=60) as response:
            content = response.read(LARGEST_DOWNLOAD)
    except OSError as error:
        raise OSError(f"could not fetch {url} ({error}); give a copy with --mnist") from error
    if hashlib.sha256(content).hexdigest() != sha256:
        raise ValueError(f"{url} did not return MNIST: its checksum differs")
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    return path


def _arrays(path: Path) -> list[str | None]:
    """The arrays of an .npz that hold images; [None] leaves the choice to the reader."""
    if not zipfile.is_zipfile(path):
        return [None]
    with zipfile.ZipFile(path) as archive:
        names = [name.removesuffix(".npy") for name in archive.namelist()]
    wanted = (*_SPLITS, "train_images", "test_images", "images", "x")
    return [name for want in wanted for name in names if name.lower() == want] or [None]


def _started(name: str, data: Floats, rng: np.random.Generator) -> Images:
    return Images(name, Dataset(data, reference.kmeans_plusplus(data, CLUSTERS, rng=rng)))
