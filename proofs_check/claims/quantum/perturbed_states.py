"""Imperfect superpositions over a cluster, for the proof of Theorem 3.5.

A state is the cluster's indicator plus `garbage`, normalised. Garbage has two columns for each
index: its part that interferes with the wanted state, and the size of all its other parts. So the
probabilities are rational, and every state that Corollary 3.8 allows has this form.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

import quantum
import reference
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.instances import Design, Family, clusterings, random_clustering, refined
from proofs_check.evidence.statements import Case, Instance
from proofs_check.evidence.terms import labels_of, squares
from proofs_check.model import Context
from quantum.tolerances import Tolerances, paper_tolerances
from reference.data.arrays import Floats

Choice = Callable[..., Tolerances]


def choose(choice: Choice, p: reference.Parameters, epsilon: Any, delta: Any) -> Tolerances:
    return choice(
        n=p.n,
        d=p.dimension,
        k_c=p.k_c,
        phi=p.phi_per_cluster,
        costs=p.initial_cost_per_cluster,
        epsilon=float(epsilon),
        delta=float(delta),
    )


def _with_tolerances(choice: Choice, instance: Instance) -> dict[str, Any] | None:
    """The library's ε_j and √Δ for one cluster, rounded down past their float error."""
    data = instance["data"]
    if choice is paper_tolerances:  # A neighbour for each point keeps φ_j from being 0.
        data = np.vstack([data, data + 0.25])
    p = reference.parameters(data, instance["centers"])
    if not p.sizes.all() or (choice is paper_tolerances and not p.phi_per_cluster.all()):
        return None
    j = instance["seed"] % p.k
    chosen = choose(choice, p, instance["epsilon"], instance["delta"])
    return {
        **instance,
        "data": data,
        "cluster": j,
        "epsilon_j": chosen.relative[j] * (1 - 2**-44),
        "root_delta": math.sqrt(chosen.infidelity) * (1 - 2**-40),
    }


def _adversary(instance: Instance) -> Instance:
    """Add nearly all the garbage that Δ allows, in one of five ways.

    It is aimed at the mean, at the variance, at one point or at the other clusters, or is random.
    """
    rng, data = np.random.default_rng(instance["seed"]), instance["data"]
    members = reference.assign(data, instance["centers"]) == instance["cluster"]
    offsets = data - data[members].mean(axis=0)
    aims = offsets[:, 0], squares(offsets), np.arange(len(data)) == members.argmax()
    garbage = np.zeros((len(data), 2))
    match int(rng.integers(5)):
        case 3:
            garbage[:, 1] = ~members
        case 4:
            garbage = rng.normal(size=garbage.shape)
        case aim:
            garbage[:, 0] = aims[aim] * members
    garbage[members, 0] -= garbage[members, 0].mean()
    if np.linalg.norm(garbage) < 1e-6:
        garbage[:, 1] = 1
    root = instance["root_delta"]
    size = 0.999 * root * math.sqrt(members.sum() / (1 - root**2))
    return {**instance, "garbage": garbage * size / np.linalg.norm(garbage)}


def adversarial(choice: Choice) -> SearchStrategy[Instance]:
    return refined(clusterings(), functools.partial(_with_tolerances, choice)).map(_adversary)


def amplified(choice: Choice, context: Context) -> Iterator[Instance]:
    """The states that Algorithm 5 really leaves on default.qubit, at the chosen Δ."""
    families = [Family.PLAIN, Family.UNBALANCED, Family.ZERO_PHI, Family.TIED]
    for seed, family in enumerate(families * 5):
        if seed < context.profile.pick(1, 4, 20):
            yield from _amplified(choice, family, seed)


@functools.cache
def _amplified(choice: Choice, family: Family, seed: int) -> tuple[Instance, ...]:
    from quantum.backends.compiled import CompiledBackend

    design = Design(family, 9 if family is Family.UNBALANCED else 3, 2, 1, 3, 2, 0)
    instance = _with_tolerances(choice, random_clustering(design, np.random.default_rng(seed)))
    if instance is None:
        return ()
    data, centers, j = instance["data"], instance["centers"], instance["cluster"]
    labels = reference.assign(data, centers)
    least = np.bincount(labels).min() / len(data)
    schedule = quantum.Schedule.reaching(0.99 * instance["root_delta"] ** 2, least)
    backend = CompiledBackend(quantum.encode(data, centers), np.random.default_rng(seed))
    state = backend.oracle(j, schedule, range(1)).state[: len(data)]
    relative = state / state[labels == j].mean() - (labels == j)
    garbage: Floats = np.stack([relative.real, relative.imag], axis=1)
    return (instance | {"garbage": garbage},)


@dataclass(frozen=True)
class Perturbed:
    """The proof's quantities for one cluster. `shift` is p̃_j − p_j, and `infidelity` is Δ'."""

    n: int
    size: int
    k_c: Any
    members: Any
    values: Any
    mean: Any
    phi: Any
    cost: Any
    ideal: Any
    shift: Any
    infidelity: Any

    @classmethod
    def of(cls, on: Arithmetic, case: Case) -> "Perturbed":
        labels, garbage = labels_of(on, case), case.garbage
        members = labels == case.cluster
        n, size, indicator = len(labels), int(members.sum()), members.astype(int)
        values = (case.data - case.centers[case.cluster]) * indicator[:, None]
        mean = values.sum(axis=0) / size
        # Written in the small terms alone: Δ is often below the rounding error of 1.
        extra = 2 * garbage[:, 0] * indicator + squares(garbage)
        total, ideal = size + extra.sum(), on.array(indicator) / size
        return cls(
            n=n,
            size=size,
            k_c=on.number(n) / int(np.bincount(labels).min()),
            members=members,
            values=values,
            mean=mean,
            phi=squares(values[members] - mean).sum() / n,
            cost=squares(values).sum() / n,
            ideal=ideal,
            shift=(extra - ideal * extra.sum()) / total,
            infidelity=(squares(garbage).sum() - garbage[members, 0].sum() ** 2 / size) / total,
        )

    @property
    def law(self) -> Any:
        return self.ideal + self.shift

    @property
    def bias(self) -> Any:
        """μ̃_j − μ_j."""
        return self.shift @ self.values

    @property
    def variance(self) -> Any:
        """tr Σ̃_j."""
        return self.law @ squares(self.values - self.mean - self.bias)
