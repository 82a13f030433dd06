"""The paper's guarantees, aimed at someone else's mini-batch step. See docs/audit.md.

`CHECKS` names the checks, in the order in which they run.

>>> CHECKS[:3]
('output', 'inputs', 'replay')
"""

from proofs_check.audit.results import Audit, CheckResult
from proofs_check.audit.run import CHECKS, audit, parametrize_with_checks

__all__ = ["CHECKS", "Audit", "CheckResult", "audit", "parametrize_with_checks"]
