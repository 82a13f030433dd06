"""Running checks: here, in a pool of processes, or on a Dask cluster, with the same results."""

import gc
import hashlib
import multiprocessing
import pkgutil
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache

from threadpoolctl import ThreadpoolController

from proofs_check import claims as registry
from proofs_check import coq
from proofs_check.coq.sources import require_claims
from proofs_check.model import Check, Claim, Context, Dataset, Kind, Outcome, Profile, Verdict
from proofs_check.results import FALSE_ALARM_BUDGET, ClaimResult, Evidence, Report, merge
from reference.data.threads import serial_blas
from reference.extras import require

DEEP_RUNS = 4  # The deep profile repeats each sampled check, so that a cluster can share it out.
_REPEATED = (Kind.PROPERTY, Kind.STATISTICAL)
_SAMPLED = (Kind.STATISTICAL, Kind.CIRCUIT)
# z3 keeps global state, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Task:
    """One run of one check, by name, so that it can be sent to another process."""

    claim_id: str
    check_name: str
    on_data: bool
    context: Context


_Finished = Generator[tuple[Task, Outcome], None, None]


def verify(
    claims: Sequence[Claim],
    *,
    profile: Profile = Profile.DEFAULT,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    dataset: Dataset | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Report:
    """Run the checks of `claims`; given a `dataset`, those that can be aimed at it."""
    tasks = [task for claim in claims for task in _tasks(claim, profile, seed, dataset is not None)]
    outcomes: dict[Task, Outcome] = {}
    progress(0, len(tasks))
    with closing(_execute(tasks, dataset, jobs, scheduler)) as finished:
        for task, outcome in finished:
            outcomes[task] = outcome
            progress(len(outcomes), len(tasks))
    return Report(seed, profile, tuple(_collect(claim, tasks, outcomes) for claim in claims))


def with_theorems(
    report: Report, *, jobs: int = 1, progress: Callable[[int, int], None] = lambda *_: None
) -> Report:
    """Have Coq check the theorems of the report's claims, and add them to the evidence."""
    require_claims({claim.id for claim in registry.CLAIMS})
    expected = {result.claim.id: result.claim.expected for result in report.results}
    found = coq.check(expected, jobs=jobs, seed=report.seed, progress=progress)
    results = (
        replace(result, evidence=(*result.evidence, *found.get(result.claim.id, ())))
        for result in report.results
    )
    return replace(report, results=tuple(results), coq=True)


def run_check(claim: Claim, check: Check, profile: Profile, seed: int) -> Evidence:
    """One check, exactly as `verify` runs it."""
    outcomes = [run_task(task, None) for task in _runs(claim, check, profile, seed, False)]
    return Evidence(check.name, check.kind, merge(outcomes))


def run_task(task: Task, dataset: Dataset | None) -> Outcome:
    check = _check(registry.find(task.claim_id), task.check_name)
    # Limiting BLAS once for the whole check spares each of its many small steps from doing so.
    with _ONE_AT_A_TIME, _thread_pools(len(sys.modules)).limit(limits=1), serial_blas:
        try:
            if task.on_data and check.on_data and dataset:
                return check.on_data(task.context, dataset)
            return check.run(task.context)
        except MemoryError:  # This says nothing about the claim.
            raise
        except Exception as error:  # one broken check must not cost the other verdicts
            return Outcome(Verdict.INCONCLUSIVE, 0, note=f"the check raised {error!r}")


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> ThreadpoolController:
    """Finding the thread pools takes milliseconds, so look again only after an import."""
    return ThreadpoolController()


def _tasks(claim: Claim, profile: Profile, seed: int, with_data: bool) -> Iterator[Task]:
    for check in claim.checks:
        if with_data and check.on_data:
            yield from _runs(claim, check, profile, seed, True)
        # An erratum that one data set happens to satisfy is still false.
        if not with_data or claim.expected is Verdict.REFUTED:
            yield from _runs(claim, check, profile, seed, False)


def _runs(claim: Claim, check: Check, profile: Profile, seed: int, on_data: bool) -> list[Task]:
    """A check's seeds and false-alarm share do not depend on which claims are selected."""
    runs = DEEP_RUNS if profile is Profile.DEEP and check.kind in _REPEATED else 1
    sampled = sum(other.kind in _SAMPLED for each in registry.CLAIMS for other in each.checks)
    share = FALSE_ALARM_BUDGET / max(1, sampled) / runs
    seeds = [_derive(f"{seed} {claim.id} {check.name} {run}") for run in range(runs)]
    return [Task(claim.id, check.name, on_data, Context(profile, own, share)) for own in seeds]


def _derive(text: str) -> int:
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:7])


def _check(claim: Claim, name: str) -> Check:
    return next(check for check in claim.checks if check.name == name)


def _execute(
    tasks: list[Task], dataset: Dataset | None, jobs: int, scheduler: str | None
) -> _Finished:
    if scheduler is not None:
        return _on_cluster(tasks, dataset, scheduler)
    # Starting a process costs more than a few checks do.
    if jobs > 1 and len(tasks) > 8:
        return _in_pool(tasks, dataset, jobs)
    return ((task, run_task(task, dataset)) for task in tasks)


def _in_pool(tasks: list[Task], dataset: Dataset | None, jobs: int) -> _Finished:
    """This process is one of the `jobs`. It works from the front, and the others from the back."""
    # With the quantum checks in front, few processes have to import PennyLane.
    tasks = sorted(tasks, key=lambda task: not _is_quantum(registry.find(task.claim_id)))
    spawn = multiprocessing.get_context("spawn")
    workers, strangers = min(jobs, len(tasks)) - 1, set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, spawn, tune_collector)
    # Tasks wait in threads, since a process pool with cancelled tasks crashes if a worker dies.
    queue = ThreadPoolExecutor(2 * workers)

    def in_a_worker(task: Task) -> Outcome:
        return pool.submit(run_task, task, dataset).result()

    try:
        futures = {queue.submit(in_a_worker, task): task for task in reversed(tasks)}
        while futures and next(reversed(futures)).cancel():
            _, task = futures.popitem()
            yield task, run_task(task, dataset)
            for finished in [future for future in futures if future.done()]:
                yield futures.pop(finished), finished.result()
        for future in as_completed(futures):
            yield futures[future], future.result()
        pool.shutdown()
    except BrokenProcessPool:
        raise OSError("a worker was killed, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        # A signal may have reached this process alone, and a running check can take minutes.
        queue.shutdown(wait=False, cancel_futures=True)
        pool.shutdown(wait=False)
        for worker in set(multiprocessing.active_children()) - strangers:
            worker.kill()
            worker.join()


def _is_quantum(claim: Claim) -> bool:
    return any(name.startswith("quantum.") for name in claim.code)


def tune_collector() -> None:
    """In a process of our own, stop the collector from walking the imported libraries so often."""
    gc.freeze()
    gc.set_threshold(50_000)


def _on_cluster(tasks: list[Task], dataset: Dataset | None, scheduler: str) -> _Finished:
    distributed = require("distributed", "dask")
    with distributed.Client(scheduler, timeout=10, set_as_default=False) as client:
        try:
            # A task that a worker cannot unpickle may hang, so first import us there by name.
            client.run_on_scheduler(pkgutil.resolve_name, f"{__name__}:DEEP_RUNS")
            client.run(pkgutil.resolve_name, f"{__name__}:DEEP_RUNS")
            futures = {client.submit(run_task, task, dataset, pure=False): task for task in tasks}
            for future in distributed.as_completed(futures, loop=client.loop):
                yield futures[future], future.result()
        except Exception as error:  # `run_task` keeps a check's own errors to itself
            reason = f"{type(error).__name__}: {error}".splitlines()[0]
            raise ValueError(
                f"the cluster at {scheduler} could not run the checks ({reason}); its scheduler "
                "and workers all need this version of uniform-kmeans"
            ) from error


def _collect(claim: Claim, tasks: list[Task], outcomes: dict[Task, Outcome]) -> ClaimResult:
    runs: dict[tuple[str, bool], list[Outcome]] = defaultdict(list)
    for task in tasks:
        if task.claim_id == claim.id:
            runs[task.check_name, task.on_data].append(outcomes[task])
    evidence = (
        Evidence(f"{name}-on-data" if on_data else name, _check(claim, name).kind, merge(found))
        for (name, on_data), found in runs.items()
    )
    return ClaimResult(claim, tuple(evidence))
