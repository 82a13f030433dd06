"""The non-empty clusters in units of ε, rounded so that every bound can only grow."""

from dataclasses import dataclass

import numpy as np

from reference.data.arrays import Floats
from reference.parameters import Parameters

# Far above the rounding error of the statistics and of the bounds, and far below what a user sees.
MARGIN = 1 + 2.0**-28
# Squared distances that underflowed to zero are negligible only beside a larger ε than this.
LEAST_EPSILON = 1e-140


@dataclass(frozen=True, eq=False, kw_only=True)
class Clusters:
    """For x = (v − c_j)/ε with covariance Σ. An empty cluster keeps its centre in both steps."""

    shares: Floats  # p_j
    variance: Floats  # s = E‖x‖²
    square_variance: Floats  # Var ‖x‖²
    frobenius: Floats  # ‖Σ‖_F
    top_variance: Floats  # λ_max(Σ)
    radius: Floats  # max ‖x‖

    @classmethod
    def of(cls, parameters: Parameters, epsilon: float) -> "Clusters":
        if epsilon < LEAST_EPSILON:
            raise ValueError(
                f"epsilon is too small: rescale the data to bring it to {LEAST_EPSILON}"
            )
        kept, shapes = parameters.sizes > 0, parameters.shapes
        shares = parameters.sizes[kept] / parameters.n
        scale = MARGIN / epsilon
        variance = parameters.phi_per_cluster[kept] / shares * scale * scale
        return cls(
            shares=shares,
            variance=variance,
            square_variance=np.maximum(shapes.kurtosis[kept] * MARGIN - 1, 0) * variance**2,
            frobenius=shapes.frobenius_share[kept] * variance,
            top_variance=shapes.top_share[kept] * variance,
            radius=shapes.radius[kept] * scale,
        )

    def error_variance(self, m: Floats) -> Floats:
        """Var ‖mean of m points‖², raised at m = 1 so that it never increases with m."""
        variance: Floats = (
            self.square_variance + 2 * np.maximum(m - 1, 1) * self.frobenius**2
        ) / m**3
        return variance
