"""The access model, and Algorithms 4 and 6: the circuits that only permute basis states."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

import quantum
from proofs_check.evidence import oracle
from proofs_check.evidence.draws import Draws, Source, drawn_check
from proofs_check.evidence.measured import (
    Readings,
    measured_check,
    random_codes,
    true_labels,
)
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict, Witness

# One circuit of this size is always checked. It has far too many wires for a state vector.
LARGE = {"n": 256, "k": 8, "d": 4, "bits": 8}
FIXED_POINT = "Points and centres are fixed-point numbers: see sharp-rounding."
TIES = "Ties go to the lowest index."


def _faults(
    encoding: quantum.Encoding, circuit: Any, wanted: dict[Any, Any], signed: bool, queries: int
) -> Iterator[str]:
    """Run every index. The registers of `wanted` must hold their values, and all other wires 0."""
    index, n = quantum.layout(encoding.shape).index, len(encoding.points)
    simulator = quantum.BitSimulator(n)
    simulator.write(index, np.arange(n))
    simulator.run([circuit])
    if (simulator.read(index) != np.arange(n)).any():
        yield "the index has changed"
    for register, values in wanted.items():
        found = simulator.read(register, signed=signed)
        for i in np.flatnonzero(found != values):
            yield f"index {i} gives {found[i]}, not {values[i]}"
    if dirty := simulator.dirty(sorted(set(circuit.wires).difference(index, *wanted))):
        yield f"work wire {dirty[0]} is left set"
    if (used := quantum.count(circuit).qram_queries) != queries:
        yield f"it makes {used} QRAM queries, not {queries}"


def assignment_faults(encoding: quantum.Encoding, _: Source) -> Iterator[str]:
    w = quantum.layout(encoding.shape)
    circuit = quantum.cluster_assignment(w.index, w.label, w.work, encoding=encoding)
    wanted = {w.label: true_labels(encoding)}
    return _faults(encoding, circuit, wanted, False, 2 * (len(encoding.centers) + 1))


def variable_faults(encoding: quantum.Encoding, rng: Source) -> Iterator[str]:
    w, labels = quantum.layout(encoding.shape), true_labels(encoding)
    j = int(labels[rng.integers(len(labels))])
    work = (*w.label, *w.work)
    circuit = quantum.random_variable(w.index, w.value, work, encoding=encoding, cluster=j)
    values = (encoding.points - encoding.centers[j]) * (labels == j)[:, None]
    width = encoding.bits + 1
    registers = [w.value[a : a + width] for a in range(0, len(w.value), width)]
    wanted = dict(zip(registers, values.T, strict=True))
    faults = _faults(encoding, circuit, wanted, True, 4 * len(encoding.centers) + 8)
    return (f"for cluster {j}, {fault}" for fault in faults)


def every_index(faults: Callable[[quantum.Encoding, Source], Iterator[str]]) -> Check:
    """An instance is one index of one circuit. Hypothesis draws all circuits but one large one."""

    def examine(source: Source, *sizes: int) -> Outcome:
        encoding = random_codes(source, *sizes)
        for fault in faults(encoding, source):
            values = {"data": encoding.points.tolist(), "centers": encoding.centers.tolist()}
            witness = Witness(fault, values | {"bits": encoding.bits})
            return Outcome(Verdict.REFUTED, len(encoding.points), witness=witness)
        return Outcome(Verdict.HOLDS, len(encoding.points))

    def run(context: Context) -> Outcome:
        circuits = set[bytes]()

        def small(draws: Draws) -> Outcome:
            sizes = dict(zip(LARGE, draws.integers(1, [21, 6, 4, 4]).tolist(), strict=True))
            draws.report(**sizes)
            outcome = examine(draws, *sizes.values())
            circuits.add(draws.key)
            return outcome

        drawn = drawn_check(name, Kind.EXACT, small, (160, 1_260, 21_000), 160).run(context)
        if drawn.verdict is not Verdict.HOLDS:
            return drawn
        large = examine(context.rng(), *LARGE.values())
        largest = LARGE | {"wires": quantum.Shape(**LARGE).cluster_assignment().wires}
        details = {**drawn.details, "circuits": len(circuits) + 1, "largest": largest}
        return replace(large, instances=drawn.instances + large.instances, details=details)

    name = "every index, on bits"
    return Check(name, Kind.EXACT, run)


def on_superpositions(context: Context) -> Iterator[Readings]:
    """A random complex input shows a stray phase, which no basis state can."""
    import pennylane as qml

    from quantum.backends.device import final_state

    rng = context.rng()
    for k in (2, 3) * context.profile.pick(1, 2, 10):
        encoding = random_codes(rng, 8, k, 1, 2 if k == 2 else 1)
        w = quantum.layout(encoding.shape, narrow=True)
        amplitudes = rng.normal(size=(8, 2)) @ [1, 1j]
        amplitudes /= np.linalg.norm(amplitudes)
        circuit = quantum.narrow_assignment(w.index, w.label, w.work, encoding=encoding)
        state = final_state([qml.StatePrep(amplitudes, w.index), circuit])
        wanted = np.zeros((8, 2 ** len(w.label), 2 ** len(w.work)), dtype=complex)
        wanted[np.arange(8), true_labels(encoding), 0] = amplitudes
        yield {"the state is Σ α_i|i, ℓ_i, 0⟩": (np.abs(state - wanted.ravel()).max(), 0)}


def rounding_is_harmless(draws: Draws) -> Outcome:
    """Real points, some a hair's breadth from a boundary. The codes are judged in rationals."""
    k, d = draws.integers(1, [4, 3])
    scale, offset = 10 ** draws.uniform(-3, 3), (0, -3, 1e6)[draws.integers(3)]
    centers = draws.normal(size=(k, d))
    near_boundary = (centers[0] + centers[-1]) / 2 + 1e-7 * draws.normal(size=d)
    data = scale * (np.vstack([draws.normal(size=(2, d)), near_boundary]) + offset)
    centers, tolerance = scale * (centers + offset), scale * 10 ** draws.uniform(-4, 0)
    draws.report(k=k, d=d, scale=scale)
    codes = quantum.encode(data, centers, tolerance)
    points, origin = oracle.rationals(data), oracle.rationals(codes.origin)
    moves = origin + Fraction(codes.unit) * oracle.rationals(codes.points) - points
    ratio = (moves**2).sum(axis=1).max() / Fraction(tolerance) ** 2
    same = (true_labels(codes) == oracle.assign(points, oracle.rationals(centers))).all()
    # The encoder measures its error in floats.
    if not same or ratio > 1 + 1e-9:
        values = {"data": points.astype(str).tolist(), "tolerance": str(Fraction(tolerance))}
        values["centers"] = oracle.rationals(centers).astype(str).tolist()
        summary = "a point moves too far" if same else "a label changes"
        return Outcome(Verdict.REFUTED, 1, witness=Witness(summary, values))
    return Outcome(Verdict.HOLDS, 1, float(ratio))


CLAIMS = (
    Claim(
        id="asm-3.1",
        title="Quantum query access",
        statement="One query loads a whole row, in superposition. Here the QRAM is a table of "
        "controlled NOTs, whose size grows with n; nothing shows that a fast one can be built.",
        formula=r"|i\rangle|0\rangle \mapsto |i\rangle|x_i\rangle",
        code=("quantum.qram",),
        expected=Verdict.ASSUMED,
    ),
    Claim(
        id="asm-3.2",
        title="Exact quantum arithmetic",
        statement="Arithmetic on encoded reals is exact. No number of bits makes that harmless "
        "for all data, since rounding can change a label: see sharp-rounding.",
        formula=r"|x, y\rangle|0\rangle \mapsto |x, y\rangle|x + y\rangle",
        code=("quantum.circuits.arithmetic.add",),
        expected=Verdict.ASSUMED,
    ),
    Claim(
        id="sharp-rounding",
        title="Fixed-point codes that keep every label",
        statement="The encoder changes no label and moves no point by more than its tolerance, so "
        "Lloyd's step on the codes is within that tolerance of Lloyd's step on the data.",
        formula=r"\ell_i(\tilde v, \tilde c^0) = \ell_i(v, c^0),"
        r" \quad \|\tilde v_i - v_i\| \le \tau",
        hypotheses=(
            "52 bits suffice. If they do not, the encoder refuses.",
            "The encoder measures a move in float64, so τ holds to one part in 10⁹.",
        ),
        role=Role.OWN,
        code=("quantum.encode",),
        checks=(
            drawn_check(
                "near boundaries", Kind.EXACT, rounding_is_harmless, (60, 1_000, 10_000), 20
            ),
        ),
    ),
    Claim(
        id="thm-3.7",
        title="Cluster assignment",
        statement="Algorithm 4 labels every index and clears its work wires, in O(k) queries: here "
        "k + 1 to load the rows, and as many to unload them.",
        formula=r"|i, 0\rangle \mapsto |i, \ell_i\rangle",
        hypotheses=(FIXED_POINT, TIES),
        uses=("asm-3.1", "asm-3.2"),
        code=("quantum.cluster_assignment", "quantum.narrow_assignment"),
        checks=(
            every_index(assignment_faults),
            measured_check("superpositions", Kind.CIRCUIT, on_superpositions),
        ),
    ),
    Claim(
        id="cor-3.9",
        title="Access to the random variable",
        statement="Algorithm 6 writes X_j(i) and clears its work wires, in 4k + 8 queries.",
        formula=r"|i\rangle|0\rangle \mapsto |i\rangle|(v_i - c_j^0)\,1[\ell_i = j]\rangle",
        hypotheses=(FIXED_POINT, TIES),
        uses=("thm-3.7",),
        code=("quantum.random_variable",),
        checks=(every_index(variable_faults),),
    ),
)
