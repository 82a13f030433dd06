"""Every public name says what it takes, and its example runs as the API page prints it."""

import doctest
import inspect
import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pennylane as qml
import pytest

from proofs_check.report import api
from tests.examples import run_doctest

ROOT = Path(__file__).parents[1]
IMPORTABLE = [name for name in api.PUBLIC if name != "reference.estimator" or find_spec("sklearn")]
MODULES = list(api.public_names(IMPORTABLE))
each_name = pytest.mark.parametrize(
    ("module", "public"),
    [
        pytest.param(module, public, id=f"{module.__name__}.{name}")
        for module, names in MODULES
        for name, public in names.items()
    ],
)


def run_examples(module, documented):
    names = {"np": np, "qml": qml} | {name: getattr(module, name) for name in module.__all__}
    # The examples that need Coq are marked to skip, and run with the tests that have it.
    test = doctest.DocTestParser().get_doctest(documented.__doc__ or "", names, "", None, 0)
    run_doctest(test)
    return test.examples


def test_the_page_is_fresh():
    pytest.importorskip("sklearn")
    assert (ROOT / "docs/api.md").read_text(encoding="utf-8") == api.page(), "run `make docs`"


@each_name
def test_the_docstring_names_every_argument(module, public):
    prose = public.__doc__.partition(">>>")[0]
    assert set(inspect.signature(public).parameters) <= set(re.findall(r"\w+", prose))


@each_name
def test_the_example_runs(module, public):
    assert run_examples(module, public)
    for name, member in vars(public).items() if inspect.isclass(public) else ():
        if isinstance(member, property) or inspect.isfunction(member):
            run_examples(module, getattr(public, name))


@pytest.mark.parametrize("module", [module for module, _ in MODULES], ids=IMPORTABLE)
def test_a_module_shows_its_constants_in_an_example(module):
    shown = "".join(example.source for example in run_examples(module, module))
    assert all(callable(getattr(module, name)) or name in shown for name in module.__all__)
