"""`python -m proofs_check.coq`: coqchk, Coq's separate checker, rechecks every compiled file."""

import argparse
import sys
from pathlib import Path

from proofs_check.coq import toolchain
from proofs_check.coq.build import workspace
from proofs_check.coq.sources import THEORIES, module_of
from proofs_check.cores import usable_cores


def recheck(root: Path) -> int:
    """The number of files that coqchk accepted. The standard library is taken as compiled."""
    with workspace(root) as build:
        build.compile(build.files, usable_cores(), lambda done, total: None)
        for file in build.files:
            build.require(file)
        modules = [word for file in build.files for word in ("-norec", module_of(file))]
        toolchain.run("coqchk", build.folder, "-silent", *modules)
    return len(build.files)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    try:
        print(f"coqchk accepts all {recheck(THEORIES)} files")
    except (OSError, toolchain.Refused) as error:
        sys.exit(str(error))
