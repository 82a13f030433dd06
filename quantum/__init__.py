"""Algorithms 3 to 6 as PennyLane circuits.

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
    from quantum.circuits.direct import direct_shot
    from quantum.circuits.estimation import heralded_shot, mean_estimation
    from quantum.circuits.memory import qram, uniform_superposition
    from quantum.circuits.narrow import narrow_assignment, narrow_displacement
    from quantum.fault_tolerant import FaultTolerantResources, fault_tolerant_resources
    from quantum.inspection import count
    from quantum.soft import soft_step

_MODULE_OF = {
    "BitSimulator": "circuits.bits",
    "FaultTolerantResources": "fault_tolerant",
    "cluster_assignment": "circuits.assignment",
    "cluster_superposition": "circuits.amplification",
    "count": "inspection",
    "direct_shot": "circuits.direct",
    "displacement": "circuits.assignment",
    "fault_tolerant_resources": "fault_tolerant",
    "heralded_shot": "circuits.estimation",
    "layout": "circuits.assignment",
    "mean_estimation": "circuits.estimation",
    "narrow_assignment": "circuits.narrow",
    "narrow_displacement": "circuits.narrow",
    "qram": "circuits.memory",
    "random_variable": "circuits.assignment",
    "soft_step": "soft",
    "uniform_superposition": "circuits.memory",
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
    "cluster_assignment",
    "cluster_superposition",
    "count",
    "crossover",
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
    "step_resources",
    "uniform_superposition",
    "vector_queries",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'quantum' has no attribute {name!r}")
    return getattr(importlib.import_module(f"quantum.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
