"""Running Coq's programs."""

import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from proofs_check.coq.sources import LIBRARY

INSTALL = "sudo apt-get install --no-install-recommends coq libcoq-stdlib"
PATIENCE = 900  # seconds for one file or command, far more than any of ours takes
_POLL = 0.1  # seconds between checks of whether the run was interrupted
# From version 9, Coq is called Rocq, and its programs are subcommands of `rocq`.
_SUBCOMMANDS = {"coqc": "compile", "coqdep": "dep", "coqtop": "repl", "coqchk": "check"}
_LOAD_PATH = ("-Q", ".", LIBRARY)
_END = "end_of_this_answer"
_GRACE = 5  # seconds for an abandoned file to finish, so that the next run finds it in the cache
_abandoned: dict[Path, float] = {}  # the deadline for each such folder


class Refused(Exception):
    """Coq or the gate did not accept something, for the reason given."""


def require() -> None:
    """Raise OSError, naming the command that installs Coq, unless Coq or Rocq is on PATH.

    >>> require()  # doctest: +SKIP
    """
    for program in ("coqc", "coqdep", "coqtop"):
        if shutil.which(_command(program)[0]) is None:
            raise OSError(
                f"Coq is not installed ({program} is not on PATH). On Debian or Ubuntu: {INSTALL}"
            )


def _command(program: str) -> list[str]:
    """How to start a program. `coqc` decides for all of them, so that versions are not mixed."""
    if shutil.which("coqc") is None and shutil.which("rocq") is not None:
        return ["rocq", _SUBCOMMANDS[program], *_LOAD_PATH]
    return [program, *_LOAD_PATH]


def version(folder: Path) -> str:
    """Coq's version, then that of the OCaml which compiled it."""
    return run("coqc", folder, "--print-version").strip()


def run(program: str, folder: Path, *arguments: str) -> str:
    """What the program prints, when run on the development in `folder`."""
    command, deadline = [*_command(program), *arguments], time.monotonic() + PATIENCE
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, encoding="utf-8") as child:
        try:
            while time.monotonic() < _abandoned.get(folder, deadline):
                with suppress(subprocess.TimeoutExpired):
                    out, err = child.communicate(timeout=_POLL)
                    if status := child.returncode:
                        raise Refused(_brief(err) or f"{program} ended with status {status}")
                    return out
        finally:
            child.kill()
    raise Refused(f"{program} was stopped, or took over {PATIENCE} s")


def abandon(folder: Path) -> None:
    """Within a few seconds, stop every program that any thread's `run` started in this folder."""
    _abandoned[folder] = time.monotonic() + _GRACE


class Session:
    """A running coqtop. It survives an error, so one faulty proof does not affect the others."""

    def __init__(self, commands: IO[str], answers: IO[str]) -> None:
        self._commands, self._answers = commands, answers

    def ask(self, command: str) -> str:
        """Coq's answer to one command."""
        with suppress(BrokenPipeError):
            self._commands.write(f"Timeout {PATIENCE} {command}\nLocate {_END}.\n")
            self._commands.flush()
        lines: list[str] = []
        while _END not in (line := self._answers.readline()):
            if not line:
                raise Refused(f"coqtop stopped. {_brief(''.join(lines))}")
            lines.append(line.replace("Coq < ", "").replace("Rocq < ", ""))
        answer = "".join(lines).strip()
        if "Error:" in answer:
            raise Refused(_brief(answer.partition("Error:")[2]))
        return answer


@contextmanager
def session(folder: Path) -> Iterator[Session]:
    with subprocess.Popen(
        [*_command("coqtop"), "-q", "-quiet", "-color", "no", "-w", "none"],
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            coq = Session(process.stdin, process.stdout)
            coq.ask("Set Silent.")
            yield coq
        finally:
            process.kill()
            with suppress(BrokenPipeError):
                process.stdin.close()


def _brief(message: str) -> str:
    line = " ".join(message.split())
    return line if len(line) <= 400 else f"{line[:200]} … {line[-200:]}"
