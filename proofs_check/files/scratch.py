"""Room for what is read: memory if it is small, and otherwise a temporary file without a name."""

import errno
import io
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile, gettempdir
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from proofs_check.files.table import MEGABYTE, ReadOptions

IN_MEMORY = 100 * MEGABYTE  # The most bytes that one `Scratch` keeps in memory.
BLOCK = 1 << 22  # Bytes worked on at a time, or several times as many if the table is wide.
_COPIED = 1 << 20  # Bytes copied between checks of the size limit, which counts in megabytes.


class Scratch:
    """Bytes that are written in order, about `size` of them, and then read.

    They are never written through a memory map, where a full disk would kill the process.
    """

    def __init__(self, size: int) -> None:
        self.size, self.on_disk = size, size > IN_MEMORY
        self.file: io.BufferedRandom | io.BytesIO
        with needing_room(size):
            self.file = TemporaryFile() if self.on_disk else io.BytesIO()  # noqa: SIM115
        weakref.finalize(self, _discard, self.file)

    def write(self, data: Any) -> int:
        """Append bytes or a contiguous array, and return where they start."""
        with needing_room(self.size):
            start = self.file.seek(0, io.SEEK_END)
            self.file.write(data)
            self.file.flush()
        return start

    def array(self, dtype: DTypeLike, *row_shape: int) -> NDArray[Any]:
        """All that was written, as a writable array, which is memory-mapped if it is large."""
        size = self.file.seek(0, io.SEEK_END)
        if self.on_disk and size > IN_MEMORY:
            return self._mapped(size).view(dtype).reshape(-1, *row_shape)
        self.file.seek(0)
        content = np.empty(size, np.uint8)
        self.file.readinto(content.data)
        return content.view(dtype).reshape(-1, *row_shape)

    def check_mappable(self) -> None:
        """Before any work is done, fail as `array` would under a limit such as `ulimit -v`."""
        if self.on_disk:
            with needing_room(self.size):
                self.file.truncate(self.size)
            self._mapped(self.size)
            self.file.truncate(0)

    def _mapped(self, size: int) -> NDArray[np.uint8]:
        # A private map acts like any array after a fork, but Linux refuses one past its memory.
        private = size <= ReadOptions.max_megabytes * MEGABYTE
        try:
            return np.memmap(self.file, np.uint8, "c" if private else "r+")
        except OSError as error:
            if error.errno != errno.ENOMEM:
                raise
            raise MemoryError(f"cannot map a temporary file of {size / MEGABYTE:,.0f} MB") from None


def copy_stream(stream: IO[bytes], file: IO[bytes], options: ReadOptions, subject: str) -> None:
    """Copy to an unbuffered temporary file, and stop as soon as the size limit is passed."""
    while block := stream.read(_COPIED):
        options.check_size(size := file.tell() + len(block), subject)
        with needing_room(size):
            while block:
                block = block[file.write(block) :]


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # Closing tries a failed write again.
        file.close()


@contextmanager
def needing_room(size: int) -> Iterator[None]:
    """Explain a failure to write a temporary file of `size` bytes."""
    try:
        yield
    except OSError as error:
        raise OSError(
            error.errno,
            f"cannot write a temporary file of {size / MEGABYTE:,.0f} MB or more in {gettempdir()} "
            f"({error.strerror}); reading needs room for about twice that, so free some, or set "
            "TMPDIR to another directory",
        ) from error
