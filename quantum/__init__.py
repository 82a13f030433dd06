"""Algorithms 3 to 6 as PennyLane circuits.

To read Algorithm 3 line by line, open `algorithm_3` in quantum/amplified.py.
PennyLane takes seconds to import, so the names that need it load on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from quantum.counts import crossover, step_resources, vector_queries
from quantum.emulator import MeanEstimate, emulate_mean
from quantum.encoding import Encoding, encode
from quantum.resources import Resources, Shape
from quantum.schedule import Schedule
from quantum.step import QuantumStep, quantum_step

if TYPE_CHECKING:
    from quantum.circuits.amplification import cluster_superposition
    from quantum.circuits.assignment import (
        cluster_assignment,
        displacement,
        layout,
        random_variable,
    )
    from quantum.circuits.bits import BitSimulator
    from quantum.circuits.clipped import clipped_shot
    from quantum.circuits.direct import direct_shot
    from quantum.circuits.estimation import heralded_shot, mean_estimation
    from quantum.circuits.memory import qram, uniform_superposition
    from quantum.circuits.narrow import narrow_assignment, narrow_displacement
    from quantum.differentiable import differentiable_step, step_qnode
    from quantum.fault_tolerant import FaultTolerantResources, fault_tolerant_resources
    from quantum.inspection import count
    from quantum.soft import soft_step

_LOADED_LATE = {
    "circuits.amplification": ["cluster_superposition"],
    "circuits.assignment": ["cluster_assignment", "displacement", "layout", "random_variable"],
    "circuits.bits": ["BitSimulator"],
    "circuits.clipped": ["clipped_shot"],
    "circuits.direct": ["direct_shot"],
    "circuits.estimation": ["heralded_shot", "mean_estimation"],
    "circuits.memory": ["qram", "uniform_superposition"],
    "circuits.narrow": ["narrow_assignment", "narrow_displacement"],
    "differentiable": ["differentiable_step", "step_qnode"],
    "fault_tolerant": ["FaultTolerantResources", "fault_tolerant_resources"],
    "inspection": ["count"],
    "soft": ["soft_step"],
}

__all__ = [
    "BitSimulator",
    "Encoding",
    "FaultTolerantResources",
    "MeanEstimate",
    "QuantumStep",
    "Resources",
    "Schedule",
    "Shape",
    "clipped_shot",
    "cluster_assignment",
    "cluster_superposition",
    "count",
    "crossover",
    "differentiable_step",
    "direct_shot",
    "displacement",
    "emulate_mean",
    "encode",
    "fault_tolerant_resources",
    "heralded_shot",
    "layout",
    "mean_estimation",
    "narrow_assignment",
    "narrow_displacement",
    "qram",
    "quantum_step",
    "random_variable",
    "soft_step",
    "step_qnode",
    "step_resources",
    "uniform_superposition",
    "vector_queries",
]


def __getattr__(name: str) -> Any:
    for module, names in _LOADED_LATE.items():
        if name in names:
            return getattr(importlib.import_module(f"quantum.{module}"), name)
    raise AttributeError(f"module 'quantum' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
