"""The simulations: `gate_level`, `compiled` and `emulated`, from most faithful to fastest."""
