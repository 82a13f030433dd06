"""The variant of the step that a user asks for: its method, its estimator and its guarantee."""

from __future__ import annotations

from typing import NamedTuple

from quantum.estimators.clipped import grid_for
from quantum.estimators.grid import Grid
from reference.data.arrays import as_count, check_choice

# The estimators that each method can use. The first is its default.
METHODS = {"amplified": ("heralded", "clipped"), "direct": ("heralded",), "joint": ("clipped",)}
GUARANTEES = ("per_center", "weighted")


class Variant(NamedTuple):
    """`width` is the number of a cluster's coordinates that one shot takes."""

    method: str = "amplified"
    estimator: str = "heralded"
    width: int = 1
    weighted: bool = False

    @classmethod
    def of(
        cls,
        d: int,
        method: str,
        estimator: str | None = None,
        block: int | None = None,
        guarantee: str = "per_center",
    ) -> Variant:
        check_choice(method, tuple(METHODS), "method")
        check_choice(guarantee, GUARANTEES, "guarantee")
        if block is not None:
            if method != "amplified" or estimator is not None:
                raise ValueError(
                    "block asks for vector rounds, which go with the amplified method and no "
                    "other estimator: leave out block"
                )
            return cls(method, "vector rounds", min(d, as_count(block, "block")))
        estimator = METHODS[method][0] if estimator is None else estimator
        check_choice(estimator, METHODS[method], f"the {method} method's estimator")
        return cls(method, estimator, d if estimator == "clipped" else 1, guarantee == "weighted")

    def grid(self, axes: int) -> Grid:
        return grid_for(axes) if self.estimator == "clipped" else Grid(axes)

    def largest_grid(self, k: int) -> Grid:
        """The joint method may take all k clusters in one shot."""
        return self.grid(self.width * (k if self.method == "joint" else 1))
