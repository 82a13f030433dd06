"""The circuits, as PennyLane operations. Every register has its highest bit first."""
