"""What a simulation may ask for. Anything larger is refused before it starts."""

# A state of 24 wires takes 256 MB. The levels that apply more gates to it get fewer wires.
MAX_WIRES = {"gates": 18, "circuit": 22, "emulator": 24, "backprop": 20, "parameter-shift": 11}
MAX_WIRES["density matrix"] = 10
MAX_COMPILED_ROWS = 2**14  # Compiling a QRAM takes time n²: each row's gates act on every index.
MAX_NUMBERS = 2**24  # Rows times columns. The forecast reads this many in a second or two.
MAX_NUMBERS_EMULATED = 2**28  # The same, for a user who asks for the emulator and expects to wait.
MAX_WORK = 1e11  # Amplitude updates. This many take three or four minutes.
MAX_KEPT = 2**28  # Amplitudes that backpropagation holds at once. This many take 4 GB.
MAX_SHOTS = 10**7  # A simulator holds every bit of every shot.
FAST_WORK = 4e9  # About ten seconds. Beyond this, "auto" takes a less faithful backend.


def is_mixed(device: object) -> bool:
    """Whether it simulates a density matrix, which is as large as a state of twice the wires."""
    return getattr(device, "name", device) == "default.mixed"


def excess_wires(level: str, wires: int) -> str | None:
    if wires <= MAX_WIRES[level]:
        return None
    return f"this needs {wires} wires, and the {level} simulation stops at {MAX_WIRES[level]}"


def excess_work(level: str, work: float, most: float = MAX_WORK) -> str | None:
    if work <= most:
        return None
    return (
        f"this needs about {work:.1e} amplitude updates, and the {level} simulation "
        f"stops at {most:.0e}"
    )


def check_wires(level: str, wires: int, alternatives: str) -> None:
    if reason := excess_wires(level, wires):
        raise ValueError(f"{reason}: {alternatives}")


def check_work(level: str, work: float, alternatives: str) -> None:
    if reason := excess_work(level, work):
        raise ValueError(f"{reason}: {alternatives}")
