"""Standard output and error that accept any character, and survive a closed pipe."""

import codecs
import errno
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_SPELLED = {
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∝": "~", "∈": " in ", "↦": "->", "→": "->"},
    **{"−": "-", "–": "-", "—": "--", "·": "*", "×": "x", "±": "+/-", "⊕": "(+)", "⁄": "/"},
    **{"√": " sqrt ", "∞": "inf", "‖": "||", "⟨": "<", "⟩": ">", "†": "^+", "′": "'", "’": "'"},
    **{"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")", "λ": "lambda", "─": "-", "│": "|"},
    **{"\u0302": "_hat", "\u0303": "_tilde", "\u0304": "_bar", "●": "*", "○": "o"},
}
# Windows reports a closed pipe as an invalid argument.
_CLOSED = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


def _in_ascii(character: str) -> str:
    """Spell ε as epsilon and ² as ^2. A character that has no such spelling is escaped."""
    if character.isascii() or character in _SPELLED:
        return _SPELLED.get(character, character)
    name = unicodedata.name(character, "")
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        kind = unicodedata.decomposition(character).split()[0]
        return {"<super>": "^", "<sub>": "_"}.get(kind, "") + "".join(map(_in_ascii, parts))
    if name.startswith("GREEK"):
        return name.split()[-1].title() if character.isupper() else name.split()[-1].lower()
    if name.startswith("BOX DRAWINGS"):
        return "+"
    return "" if unicodedata.combining(character) else ascii(character)[1:-1]


def _spell(error: Any) -> tuple[str, int]:
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error("ukmeans", _spell)


class _Forgiving:
    """Once the pipe is closed the command goes on, to write its files and give its own status."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        encoding = self._stream.encoding or "utf-8"
        with self._unless_closed():
            self._stream.write(text.encode(encoding, "ukmeans").decode(encoding))
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    @contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python flushes once more on its way out, and would complain again.
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if error.errno not in _CLOSED:
                raise


@contextmanager
def forgiving_streams() -> Iterator[None]:
    out, err = (stream and _Forgiving(stream) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        yield
