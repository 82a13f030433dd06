"""Points with exact coordinates, so that no comparison in this folder needs a tolerance."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays


def points(rows, d):
    """A table of small integers, held as Fractions."""
    return arrays(np.int64, (rows, d), elements=st.integers(-9, 9), fill=st.nothing()).map(
        lambda table: table.astype(object) * Fraction(1)
    )


@st.composite
def problems(draw):
    """Data, initial centres, and as many other centres. A cluster may be empty."""
    n, k, d = draw(st.integers(1, 12)), draw(st.integers(1, 4)), draw(st.integers(1, 4))
    return draw(points(n, d)), draw(points(k, d)), draw(points(k, d))


def squared_norms(vectors):
    return (vectors**2).sum(axis=-1)
