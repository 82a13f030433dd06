"""From bytes in any usual encoding, with any line ends, to UTF-8 with newlines."""

import codecs
import io
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, cast

import numpy as np

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SNIFFED = 4096  # The first bytes, which tell the encoding. One page holds many lines.
_CONTROLS = bytes([*range(9), *range(14, 26)])
_NO_QUOTES = bytes(range(256)).translate(None, b'"\n')
_BLOCK = 1 << 19  # Bytes scanned at a time. This many stay in the processor's cache.


@dataclass(frozen=True)
class Text:
    """UTF-8 with LF or CRLF. A file that is so already stays on disk, where pandas is fastest."""

    source: Path | bytes
    lines: int
    marks: bytes  # Whichever of the comma, the quote, the tab and the space occur.
    has_odd_quotes: bool  # Some line has an odd number of quotes.
    has_comments: bool  # Some line after the first starts with #.
    guessed_encoding: bool = False

    def open(self) -> IO[bytes]:
        return _opened(self.source)


def load_text(path: Path, encoding: str | None) -> Text:
    if encoding is None and (text := _scan(path)):
        return text
    raw, guessed = _normalise(path.read_bytes(), encoding)
    return replace(cast(Text, _scan(raw)), guessed_encoding=guessed)


def _opened(source: Path | bytes) -> IO[bytes]:
    file = source.open("rb") if isinstance(source, Path) else io.BytesIO(source)
    if file.read(3) != codecs.BOM_UTF8:
        file.seek(0)
    return file


def _scan(source: Path | bytes) -> Text | None:
    """Count the lines and note the marks in one pass. Return None if the file needs decoding."""
    lines, marks, odd_quotes, comments = 0, set[int](), False, False
    with _opened(source) as file:
        while block := file.read(_BLOCK) + file.readline():
            codes = np.frombuffer(block, np.uint8)
            newlines = codes == ord("\n")
            if isinstance(source, Path) and (
                not (block.isascii() or _is_utf8(block))
                or b"\0" in block
                or b"\x1a" in block
                or (b"\r" in block and np.any((codes == ord("\r")) > np.roll(newlines, -1)))
            ):
                return None
            if lines == 0:
                _refuse_binary(block)
            if b"#" in block:
                comments |= b"\n#" in block or (lines > 0 and block.startswith(b"#"))
            lines += int(np.count_nonzero(newlines)) + (not newlines[-1])
            marks |= {mark for mark in b',"\t ' if mark in block}
            if b'"' in block:
                odd_quotes |= b'"' in block.translate(None, _NO_QUOTES).replace(b'""', b"")
    return Text(source, lines, bytes(marks), odd_quotes, comments)


def _normalise(raw: bytes, encoding: str | None) -> tuple[bytes, bool]:
    """The text, and whether a code page had to be guessed. A guess can spoil only names."""
    encoding = encoding or _marked_encoding(raw) or _wide_encoding(raw)
    guessed = False
    if encoding is not None:
        raw = _decode(raw, encoding).encode(errors="replace")
    elif not raw.isascii() and not _is_utf8(raw):
        raw, guessed = raw.decode("cp1252", errors="replace").encode(), True
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if raw.endswith((b"\x1a", b"\x1a\n", b"\0")):  # DOS's end-of-file mark, or padding.
        raw = raw.rstrip(b"\x1a\0\n")
    _refuse_binary(raw)
    if (nul := raw.find(b"\0")) >= 0:
        line = raw.count(b"\n", 0, nul) + 1
        raise ValueError(f"line {line} holds a NUL byte: the file is damaged")
    return raw, guessed


def _refuse_binary(raw: bytes) -> None:
    start = raw[:_SNIFFED]
    if len(start) - len(start.translate(None, _CONTROLS)) > len(start) / 100:
        raise ValueError("it is not text, nor of a known format; if it is text give its --encoding")


def _marked_encoding(raw: bytes) -> str | None:
    return next((name for mark, name in _MARKED.items() if raw.startswith(mark)), None)


def _wide_encoding(raw: bytes) -> str | None:
    """UTF-16 without a mark: digits have a zero for every other byte."""
    start = raw[:_SNIFFED]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decode(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        raise ValueError(
            f"byte {error.start:,} is not valid {encoding}; give the right --encoding"
        ) from None
