"""The Coq development, and the Python that builds and questions it. See docs/proofs.md."""

from proofs_check.coq.checking import check
from proofs_check.coq.sources import Statement, statements
from proofs_check.coq.toolchain import require

__all__ = ["Statement", "check", "require", "statements"]
