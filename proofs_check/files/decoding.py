"""From bytes in any usual encoding, with any line ends, to UTF-8 with newlines."""

import codecs
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, cast

import numpy as np

from proofs_check.files.scratch import Scratch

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
    """UTF-8 with LF or CRLF: the file itself if it is so already, or else a copy."""

    source: Path | Scratch
    size: int
    lines: int
    marks: bytes  # Whichever of the comma, the quote, the tab and the space occur.
    has_odd_quotes: bool  # Some line has an odd number of quotes.
    has_comments: bool  # Some line after the first starts with #.
    guessed_encoding: bool = False

    def open(self) -> AbstractContextManager[IO[bytes]]:
        return _opened(self.source)


def load_text(path: Path, encoding: str | None) -> Text:
    with path.open("rb") as file:
        start = file.read(_SNIFFED)
    # Lines may end in CR alone, and `blocks` would take all of those for one.
    if encoding is None and (b"\n" in start or b"\r" not in start) and (text := _scan(path)):
        return text
    encoding = encoding or _marked_encoding(start) or _wide_encoding(start)
    try:
        unmarked = _marked_encoding(start) is None
        if encoding and unmarked and codecs.lookup(encoding).name in _MARKED.values():
            encoding = f"{codecs.lookup(encoding).name}-le"
        copy, guessed = _recoded(path, encoding or "utf-8", "strict"), False
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}; try utf-8 or cp1252") from None
    except ValueError:
        if encoding:
            raise
        copy, guessed = _recoded(path, "cp1252", "replace"), True  # A guess can spoil only names.
    return replace(cast(Text, _scan(copy)), guessed_encoding=guessed)


def _opened(source: Path | Scratch) -> AbstractContextManager[IO[bytes]]:
    file = source.open("rb") if isinstance(source, Path) else source.file
    file.seek(0)
    if file.read(3) != codecs.BOM_UTF8:
        file.seek(0)
    return file if isinstance(source, Path) else nullcontext(file)


def blocks(source: Path | Scratch, size: int, offset: int | None = None) -> Iterator[bytes]:
    """Whole lines, about `size` bytes at a time, from `offset` or else from the start."""
    with _opened(source) as file:
        offset = file.tell() if offset is None else offset
        while file.seek(offset) >= 0 and (block := file.read(size) + file.readline()):
            offset += len(block)
            yield block


def _scan(source: Path | Scratch) -> Text | None:
    """Count the lines and note the marks in one pass. Return None if the file needs decoding."""
    size, lines, marks, odd_quotes, comments = 0, 0, set[int](), False, False
    for block in blocks(source, _BLOCK):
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
        if (nul := block.find(b"\0")) >= 0:
            line = lines + block.count(b"\n", 0, nul) + 1
            raise ValueError(f"line {line} holds a NUL byte: the file is damaged")
        if b"#" in block:
            comments |= b"\n#" in block or (lines > 0 and block.startswith(b"#"))
        size, lines = (
            size + len(block),
            lines + int(np.count_nonzero(newlines)) + (not newlines[-1]),
        )
        marks |= {mark for mark in b',"\t ' if mark in block}
        if b'"' in block:
            odd_quotes |= b'"' in block.translate(None, _NO_QUOTES).replace(b'""', b"")
    return Text(source, size, lines, bytes(marks), odd_quotes, comments)


def _recoded(path: Path, encoding: str, errors: str) -> Scratch:
    """A copy in UTF-8 with LF, without DOS's end-of-file mark or padding at its end."""
    copy, end, tail = Scratch(path.stat().st_size), 0, b""
    with path.open(encoding=encoding, errors=errors, newline="") as file:
        try:
            while text := file.read(_BLOCK):
                while text.endswith("\r") and (more := file.read(1)):
                    text += more
                raw = text.encode(errors="replace")
                if b"\r" in raw:
                    raw = (
                        raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                    )
                start, content = copy.write(raw), raw.rstrip(b"\x1a\0\n")
                end, tail = start + len(content) if content else end, tail[-1:] + raw[-2:]
        except UnicodeDecodeError as error:
            byte = cast(IO[bytes], file.buffer).tell() - len(error.object) + error.start
            raise ValueError(
                f"byte {byte:,} is not valid {encoding}; give the right --encoding"
            ) from None
    if tail.endswith((b"\x1a", b"\x1a\n", b"\0")):
        copy.file.truncate(end)
    return copy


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
