import pytest

from proofs_check.coq import toolchain, twin
from proofs_check.coq.build import workspace
from proofs_check.coq.gate import Gate
from proofs_check.coq.sources import THEORIES


@pytest.fixture(scope="session")
def gate():
    with workspace(THEORIES) as build:
        build.compile([twin.CONFIRM], 2, lambda done, total: None)
        with toolchain.session(build.folder) as coq:
            yield Gate(build, coq)
