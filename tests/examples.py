"""Running the examples of the docs and docstrings."""

import doctest

import pytest

from tests.extras import skipping_without_extras


def run_doctest(test, optionflags=0):
    """Fail at the first example that is wrong, or skip at one that needs a missing extra."""
    try:
        doctest.DebugRunner(optionflags=optionflags).run(test, clear_globs=False)
    except doctest.DocTestFailure as failure:
        example = failure.example
        pytest.fail(f"{example.source}expected:\n{example.want}got:\n{failure.got}", pytrace=False)
    except doctest.UnexpectedException as failure:
        with skipping_without_extras():
            raise failure.exc_info[1] from failure.exc_info[1].__cause__
