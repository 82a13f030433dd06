import itertools

import pytest

from proofs_check.files import ReadOptions, read_table


@pytest.fixture
def write(tmp_path):
    """The name has no suffix unless one is given: formats are told from contents.

    Content that needs an optional package is given as a function, so that it can skip the test.
    """
    numbers = itertools.count()

    def to_file(content, suffix=""):
        content = content() if callable(content) else content
        path = tmp_path / f"data{next(numbers)}{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to_file


@pytest.fixture
def read(write):
    return lambda content, suffix="", **options: read_table(
        write(content, suffix), ReadOptions(**options)
    )
