"""Compiled files, kept between runs. Each entry is written whole and carries its own checksum."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from proofs_check.atomic import check_writable, replacing

VARIABLE = "UKMEANS_CACHE"
LIMIT = 200 * 2**20  # bytes
_SUFFIX = ".compiled"


def digest(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).digest()


class Cache:
    def __init__(self) -> None:
        caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.folder = Path(os.environ.get(VARIABLE) or caches / "ukmeans") / "coq"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            check_writable(self._path(b"any"))
        except (OSError, ValueError):
            raise OSError(
                f"cannot keep Coq's compiled files in {self.folder}: set {VARIABLE} to a folder "
                "that you can write in"
            ) from None

    def get(self, key: bytes) -> bytes | None:
        """What was stored under this key, unless it is gone or damaged."""
        try:
            entry = self._path(key).read_bytes()
            os.utime(self._path(key))
        except OSError:
            return None
        checksum, compiled = entry[:32], entry[32:]
        return compiled if checksum == digest(key, compiled) else None

    def put(self, key: bytes, compiled: bytes) -> None:
        with replacing(self._path(key)) as scratch:
            scratch.write_bytes(digest(key, compiled) + compiled)

    def prune(self) -> None:
        """Keep the entries used most recently, up to `LIMIT`."""
        entries, kept = [], 0
        for path in self.folder.glob(f"*{_SUFFIX}"):
            with suppress(FileNotFoundError):  # another run is pruning too
                entries.append((path.stat().st_mtime, path.stat().st_size, path))
        for _, size, path in sorted(entries, reverse=True):
            kept += size
            if kept > LIMIT:
                path.unlink(missing_ok=True)

    def _path(self, key: bytes) -> Path:
        return self.folder / f"{key.hex()}{_SUFFIX}"
