"""Run mutmut on a copy of the tree, print the score, and fail under 90%.

python -m tests.mutation [FILE ...] [--survivors] [--jobs N] [--keep DIRECTORY]
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.stats import status_by_exit_code

ROOT = Path(__file__).parent.parent
PACKAGES = ("reference", "quantum", "proofs_check")
LEAST_SCORE = 0.9
MOST_MEMORY = 3 << 30  # a mutant may ask for an array of any size


class Suite(NamedTuple):
    """Patterns of files to mutate, and what judges them. Each field is a list between spaces.

    The `claims` run their quick profile. A test or check is left out if its name has one of the
    words in `without`. Most are left out for speed, since every survivor has to run them all.
    """

    files: str
    tests: str
    claims: str
    without: str


SUITES = {
    "steps": Suite(
        files="reference/assignment.py reference/boosting.py reference/bounds/*.py "
        "reference/certified.py reference/complexity.py reference/kernels/*.py "
        "reference/parameters.py reference/row_norm.py reference/seeding.py reference/shapes.py "
        "reference/steps.py",
        tests="assignment assignment_outputs boosting bounds certified complexity offsets "
        "parameters row_norm screen seeding sparse step_exactness steps",
        claims="",
        # mutmut puts a frame of its own between a function and its caller.
        without="test_the_warning_points_at_the_caller",
    ),
    "runs": Suite(
        files="reference/descent.py reference/drift.py reference/fitting/certificate.py "
        "reference/fitting/polish.py reference/fitting/sample.py",
        tests="certify certified_fit extreme_certificates run_accounts",
        claims="sharp-drift-bound sharp-certify sharp-certified-fit sharp-descent-law "
        "sharp-many-steps",
        without="adversarial dask zarr memory_does_not_grow every_kind_of_data estimator "
        "until_certified[0.0001 a_light_cluster",
    ),
    "quantum": Suite(
        files="quantum/amplified.py quantum/budget.py quantum/direct.py quantum/joint*.py "
        "quantum/estimators/*.py",
        tests="step clipped spread vector_rounds resources",
        claims="thm-3.4 thm-3.5 sharp-heralded-shot sharp-heralded-estimator sharp-direct-step "
        "sharp-measured-spread sharp-vector-estimator sharp-joint-step",
        without="circuit gate qubit proof pennylane tapes measured_bits every_backend whole_law",
    ),
}


def selected(suite, wanted):
    """The suite's files that are among those wanted, or in a folder that is."""
    files = sorted(path for pattern in suite.files.split() for path in ROOT.glob(pattern))
    return [
        path.relative_to(ROOT).as_posix()
        for path in files
        if any(path.is_relative_to(choice.resolve()) for choice in wanted)
    ]


def settings(suite, files):
    """The `[tool.mutmut]` table."""
    package = files[0].partition("/")[0]
    tests = [f"tests/{package}/test_{name}.py" for name in suite.tests.split()]
    claims = "".join(f" or test_claim[{claim}:" for claim in suite.claims.split())
    words = " or ".join(suite.without.split())
    table = {
        "source_paths": [package],
        "also_copy": [other for other in PACKAGES if other != package],
        "only_mutate": files,
        "pytest_add_cli_args": [
            *("--tb=no", "--no-summary", "--assert=plain", "-pno:cacheprovider", "--profile=quick"),
            f"-k(not test_claims.py{claims}) and not ({words})",
        ],
        "pytest_add_cli_args_test_selection": tests + ["tests/test_claims.py"] * bool(claims),
        "timeout_constant": 10,
        "timeout_multiplier": 4,
        "use_git_change_detection": False,
    }
    return "\n[tool.mutmut]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in table.items())


def copy_tree(target, table):
    for package in (*PACKAGES, "tests"):
        ignore = shutil.ignore_patterns("*.pyc")
        shutil.copytree(ROOT / package, target / package, ignore=ignore, dirs_exist_ok=True)
    (target / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text() + table)


def run_mutmut(tree, jobs):
    result = subprocess.run(
        [sys.executable, "-m", "mutmut", "run", "--max-children", str(jobs)],
        cwd=tree,
        # Looking for pytest's plugins would take longer than most mutants do.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY)),
        capture_output=True,
        text=True,
    )
    if result.returncode:
        sys.exit(f"mutmut failed:\n{result.stdout[-3000:]}{result.stderr[-3000:]}")


def fates(tree, files):
    """For each mutated file, what became of each of its mutants."""
    for file in files:
        record = tree / "mutants" / f"{file}.meta"
        if codes := json.loads(record.read_text())["exit_code_by_key"]:
            yield file, {name: status_by_exit_code[code] for name, code in codes.items()}


def score(tally):
    """Only a failing test kills. A timeout may be a busy machine, so it counts against us."""
    return tally["killed"] / tally.total()


def print_scores(by_file):
    """Print the table, and return the overall score."""
    tallies = {f"`{file}`": Counter(found.values()) for file, found in by_file.items()}
    tallies["all"] = sum(tallies.values(), Counter())
    print("| file | mutants | killed | timed out | score |\n|---|---|---|---|---|")
    for name, t in tallies.items():
        print(f"| {name} | {t.total()} | {t['killed']} | {t['timeout']} | {score(t):.1%} |")
    return score(tallies["all"])


def print_survivors(tree, by_file):
    with chdir(tree):
        for file, found in by_file.items():
            for name, fate in found.items():
                if fate != "killed":
                    diff = get_diff_for_mutant(name, path=file)
                    print(f"{name}: {fate}\n{diff}\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="files or folders; by default, all")
    parser.add_argument("--survivors", action="store_true", help="show each mutant not killed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="work here, and keep what mutmut has found")
    options = parser.parse_args()
    for choice in options.files:
        if not any(selected(suite, [choice]) for suite in SUITES.values()):
            parser.error(f"no suite mutates {choice}")
    by_file = {}
    with tempfile.TemporaryDirectory() as directory:
        for name, suite in SUITES.items():
            if files := selected(suite, options.files or [ROOT]):
                tree = (options.keep or Path(directory)) / name
                copy_tree(tree, settings(suite, files))
                print(f"Testing the mutants of {name}; this takes minutes.", file=sys.stderr)
                run_mutmut(tree, options.jobs)
                by_file |= (found := dict(fates(tree, files)))
                if options.survivors:
                    print_survivors(tree, found)
    if print_scores(by_file) < LEAST_SCORE:
        sys.exit(f"The mutation score is under {LEAST_SCORE:.0%}.")


if __name__ == "__main__":
    main()
