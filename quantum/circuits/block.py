"""Circuits pickled by earlier releases look for their class under this name."""

from quantum.circuits.subcircuit import Subcircuit as Block

__all__ = ["Block"]
