"""Compiling the development, in a folder that belongs to one run."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from proofs_check.coq import toolchain
from proofs_check.coq.cache import Cache, digest
from proofs_check.coq.sources import files_in
from proofs_check.coq.toolchain import Refused

SATISFIABLE = "Library/Satisfiable.v"
# These say what is claimed, so they never come from the cache. Coq then refuses to load any stored
# proof that was compiled against other statements.
_ALWAYS_COMPILED = ("Definitions.v", "Statements/", SATISFIABLE, "Twin/Facts.v")


class Build:
    """A temporary copy of the sources, in which they are compiled."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.version = toolchain.version(folder)
        self.files = files_in(folder)
        self._cache = Cache()
        self._digests: dict[str, bytes] = {}
        self._faults: dict[str, str] = {}

    def compile(
        self, targets: Iterable[str], jobs: int, progress: Callable[[int, int], None]
    ) -> int:
        """Compile the targets and what they import, and count those files.

        A file that does not compile raises nothing here; `require` reports it later.
        """
        targets, needed = [file for file in targets if file in self.files], {}
        try:
            needed = _needed(targets, self._imports())
            self._compile_all(needed, jobs, progress)
        except (Refused, CycleError) as error:
            self._faults |= dict.fromkeys(targets, f"cannot order the files by import: {error}")
        self._cache.prune()
        return len(needed)

    def require(self, file: str) -> None:
        """Raise `Refused` unless the file is compiled."""
        if file not in self._digests:
            raise Refused(self._faults.get(file, f"there is no {file}"))

    def _imports(self) -> dict[str, list[str]]:
        imports = {}
        for rule in toolchain.run("coqdep", self.folder, *self.files).splitlines():
            made, _, needs = (side.split() for side in rule.partition(":"))
            if made[0].endswith(".vo"):
                sources = (Path(need[:-1]).as_posix() for need in needs if need.endswith(".vo"))
                imports[Path(made[0][:-1]).as_posix()] = sorted(set(sources) & set(self.files))
        return imports

    def _compile_all(
        self, imports: dict[str, list[str]], jobs: int, progress: Callable[[int, int], None]
    ) -> None:
        order, done = TopologicalSorter(imports), 0
        order.prepare()
        running: dict[Future[None], str] = {}
        pool = ThreadPoolExecutor(jobs)
        progress(done, len(imports))
        try:
            while order.is_active():
                for file in order.get_ready():
                    running[pool.submit(self._compile_one, file, imports[file])] = file
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    future.result()
                    order.done(running.pop(future))
                    progress(done := done + 1, len(imports))
        except BaseException:
            toolchain.abandon(self.folder)  # A signal may have reached this process, and not Coq.
            raise
        finally:
            pool.shutdown(cancel_futures=True)

    def _compile_one(self, file: str, imports: list[str]) -> None:
        if faults := [self._faults[other] for other in imports if other in self._faults]:
            self._faults[file] = faults[0]
            return
        try:
            self._digests[file] = digest(self._compiled(file, imports))
        except Refused as error:
            self._faults[file] = f"{file} does not compile: {error}"

    def _compiled(self, file: str, imports: list[str]) -> bytes:
        source, target = self.folder / file, self.folder / f"{file}o"
        below = (self._digests[other] for other in imports)
        key = digest(self.version.encode(), file.encode(), source.read_bytes(), *below)
        cached = not file.startswith(_ALWAYS_COMPILED)
        if cached and (compiled := self._cache.get(key)):
            target.write_bytes(compiled)
            return compiled
        toolchain.run("coqc", self.folder, "-q", "-noglob", "-w", "none", file)
        compiled = target.read_bytes()
        if cached:
            self._cache.put(key, compiled)
        return compiled


@contextmanager
def workspace(root: Path) -> Iterator[Build]:
    """A fresh copy of the development at `root`, with nothing compiled."""
    toolchain.require()
    with tempfile.TemporaryDirectory(prefix="ukmeans-coq-") as name:
        for file in files_in(root):
            Path(name, file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / file, Path(name, file))
        yield Build(Path(name))


def _needed(targets: list[str], imports: dict[str, list[str]]) -> dict[str, list[str]]:
    needed, waiting = {}, list(targets)
    while waiting:
        if (file := waiting.pop()) not in needed:
            needed[file] = imports[file]
            waiting += imports[file]
    return needed
