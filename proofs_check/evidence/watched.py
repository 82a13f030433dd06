"""A record of the measurements that `quantum_step` asks of the emulator."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from unittest import mock

from quantum.backends import choice, emulated


class Call(NamedTuple):
    arguments: tuple[Any, ...]
    result: Any


class Watched:
    """Passes each call on to a backend or an oracle, and keeps it under the method's name."""

    def __init__(self, target: Any) -> None:
        self.target, self.calls = target, defaultdict[str, list[Call]](list)

    def __getattr__(self, name: str) -> Any:
        def method(*arguments: Any) -> Any:
            result = getattr(self.target, name)(*arguments)
            result = Watched(result) if name.endswith("oracle") else result
            self.calls[name].append(Call(arguments, result))
            return result

        return method

    def uses_of_u(self) -> int:
        """A shot uses U once and each of its steps twice. A herald uses it once more."""
        made = self.calls
        oracles = made["oracle"] + made["direct_oracle"] + made["joint_oracle"]
        return int(
            sum(call.result.uses_of_u() for call in oracles)
            + sum(call.arguments[-1] for call in made["labels"] + made["sample"])
            + sum((1 + 2 * steps) * shots for (*_, steps, shots), _ in made["phases"])
            + sum((2 + 2 * steps) * tries for (*_, steps, _), (_, tries) in made["heralded"])
            + sum((2 + 2 * shot.steps) * tries for (shot, _), (_, tries) in made["clipped"])
        )


@contextmanager
def watched_emulators() -> Iterator[list[Watched]]:
    opened: list[Watched] = []

    def emulator(*arguments: Any) -> Watched:
        opened.append(Watched(emulated.Emulator(*arguments)))
        return opened[-1]

    with mock.patch.object(choice, "Emulator", emulator):
        yield opened
