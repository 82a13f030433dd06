"""Which extra brings each optional package, so that a skipped test can say what to install."""

import contextlib
import re

import pytest

from reference.extras import MissingExtraError

EXTRAS = {
    "sklearn": ["sklearn"],
    "dask": ["dask", "distributed", "zarr"],
    "files": ["h5py", "openpyxl", "pyarrow"],
    "bench": ["faiss"],
    "test": ["cvc5", "grimp"],
    "dev": ["jax", "playwright", "torch"],
}
EXTRA_OF = {package: extra for extra, packages in EXTRAS.items() for package in packages}
NO_BROWSER = "needs chromium or google-chrome on PATH"


def what_is_missing(reason):
    """For the reason of a skip: the same with the extra named, or None if nothing is missing."""
    if NO_BROWSER in reason:
        return reason
    if not (missing := re.search(r"could not import '(\w+)", reason)):
        return None
    return f"needs {missing[1]}: pip install -e '.[{EXTRA_OF[missing[1]]}]'"


@contextlib.contextmanager
def skipping_without_extras():
    """For code that the tests do not import themselves, such as the examples in the docs."""
    try:
        yield
    except (ModuleNotFoundError, MissingExtraError) as error:
        package = (error.name or error.__cause__.name).partition(".")[0]
        if package in EXTRA_OF:
            pytest.importorskip(package)
        raise
