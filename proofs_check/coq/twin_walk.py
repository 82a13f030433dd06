"""The amplitudes of a heralded shot on default.qubit, for the twin's walk to confirm."""

from collections.abc import Iterator

import numpy as np

import quantum
from proofs_check.coq.facts import Case, listed, rational, row
from quantum.backends.walk import Amplitudes

_GRID, _INDEX, _VALUE = [0, 1, 2], [3, 4], [5, 6, 7]
_WINDOW = np.cos(np.pi * np.arange(-7, 8, 2) / 16) / 2  # `window` in Statements/Walk.v
_PREPARED_PHASE = -1j * np.exp(1j * np.pi / 16)


def returned(values: list[int], guess: float, radius: float, steps: int) -> Amplitudes:
    """c_N at each point of the window, from the circuit's amplitudes that pass the herald.

    This undoes the transform and the window of `shot`, and two phases that no measurement sees:
    the window's own, and the sign of each reflection, which the circuit makes as I − 2|s⟩⟨s|.
    """
    from quantum.backends.device import final_state

    prepare = quantum.uniform_superposition(_INDEX, n=len(values))
    variable = quantum.qram(_INDEX, _VALUE, table=[[value % 8] for value in values])
    shot = quantum.heralded_shot(
        prepare, variable, _VALUE, _GRID, guess=guess, radius=radius, steps=steps
    )
    accepted = final_state([shot]).reshape(8, -1)[:, 0] / (_PREPARED_PHASE * (-1) ** steps)
    return np.asarray(np.fft.ifft(accepted, norm="ortho") / _WINDOW)


def amplitudes(rng: np.random.Generator) -> Iterator[Case]:
    """Shots on signed values. Rows and steps are few, as the twin's fractions grow with both."""
    for n, steps in ((3, 4), (4, 3)):
        values = (rng.permutation(8)[:n] - 4).tolist()
        guess, radius = int(rng.integers(-4, 5)) / 2, int(rng.integers(1, 7)) / 2
        weights = listed([f"(Qmake 1 {n})"] * n)
        walk = f"{weights} {row(value - guess for value in values)} {rational(radius)} {steps}"
        given = f"{steps} steps on {values}, with guess {guess} and radius {radius},"
        yield Case(
            {
                f"{given} return {c} at point {m}": (
                    f"Returned {walk} {m} {rational(c.real)} {rational(c.imag)}"
                )
                for m, c in enumerate(returned(values, guess, radius, steps).tolist())
            }
        )
