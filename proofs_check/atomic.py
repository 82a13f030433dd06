"""Guarding and writing the files that commands make.

A command passes its paths to `check_outputs` before it works, and writes through `replacing`. No
input is then overwritten, a failure leaves the old file whole, and a link, a pipe or a private
file stays what it was.
"""

import os
import shutil
import stat
import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

STANDARD_INPUT = Path("-")


def check_outputs(
    outputs: Mapping[str, Path | None],
    inputs: Mapping[str, Path | None],
    updates: tuple[str, str] | None = None,
) -> None:
    """Refuse an output that cannot be written, or that is an input or another output.

    Both mappings go from an option, or from "" for the argument, to its path if one was given.
    `updates` names an output and the one input that it may replace.
    """
    taken = {option: path for option, path in inputs.items() if path is not None}
    for option, path in outputs.items():
        if path is None:
            continue
        check_writable(path)
        for other, used in taken.items():
            if (option, other) != updates and _overwrites(path, used):
                victim = f"the file of {other}" if other else "the input"
                raise ValueError(f"{option} {path} would overwrite {victim}")
        if not _is_stream(path):
            taken[option] = path.absolute()


def check_writable(path: Path) -> None:
    """Refuse an output path before long work is spent on its contents."""
    folder = _real(path).parent if path.is_symlink() else path.parent
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a directory")
    if path.exists():
        if _descriptor(path) is None and not os.access(path, os.W_OK):
            raise ValueError(f"cannot write {path}: no permission to change it")
    elif _real(path).is_symlink():
        raise ValueError(f"cannot write {path}: its links form a loop")
    elif not folder.is_dir():
        raise ValueError(f"cannot write {path}: there is no directory {folder}")
    elif not os.access(folder, os.W_OK):
        raise ValueError(f"cannot write {path}: no permission to write in {folder}")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix. If the block succeeds, `path` gets its content."""
    check_writable(path)
    target = _real(path)
    beside = not _is_stream(path) and os.access(target.parent, os.W_OK)
    folder = target.parent if beside else Path(tempfile.gettempdir())
    scratch = folder / f".{uuid.uuid4().hex}{path.suffix}"
    try:
        scratch.touch(0o600 if path.exists() else 0o666, exist_ok=False)
        yield scratch
        if beside and _can_stand_for(scratch, target):
            with suppress(FileNotFoundError):
                shutil.copymode(target, scratch)
            scratch.replace(target)
        else:
            _copy_into(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def write_together(writers: Sequence[tuple[Path, Callable[[Path], None]]]) -> None:
    """Call each writer on a scratch path. No old file is replaced unless all of them succeed."""
    # The stack unwinds backwards: first the streams, which can still fail, in the order given.
    with ExitStack() as stack:
        for path, write in sorted(writers, key=lambda pair: not _is_stream(pair[0]))[::-1]:
            write(stack.enter_context(replacing(path)))


def write_text(path: Path, text: str) -> None:
    """Write UTF-8, with escapes for the bytes of any quoted file name that is in no encoding."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # `Path.resolve` raises RuntimeError on a loop of links.


def _overwrites(output: Path, used: Path) -> bool:
    """Is the output that file under any name, or a file of that directory (a Zarr store)?"""
    if not output.exists():
        return _real(output) == _real(used)
    with suppress(OSError):
        found = os.fstat(0) if used == STANDARD_INPUT else used.stat()
        if stat.S_ISDIR(found.st_mode):
            return _real(output).is_relative_to(_real(used))
        return stat.S_ISREG(found.st_mode) and os.path.samestat(output.stat(), found)
    return False


def _descriptor(path: Path) -> int | None:
    """The open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for, if any."""
    numbered = path.name.isdecimal() and _real(path.parent) == _real(Path("/dev/fd"))
    for number in [int(path.name)] if numbered else [1, 2]:
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(number)):
                return number
    return None


def _is_stream(path: Path) -> bool:
    return path.exists() and (not path.is_file() or _descriptor(path) is not None)


def _can_stand_for(scratch: Path, target: Path) -> bool:
    """Would a rename keep the target's owner and group, and leave no hard link behind?"""
    new = scratch.stat()
    old = target.stat() if target.exists() else new
    return (old.st_uid, old.st_gid) == (new.st_uid, new.st_gid) and old.st_nlink <= 1


def _copy_into(scratch: Path, path: Path) -> None:
    number = _descriptor(path)
    if number is not None:
        print(end="", flush=True)
    # Opening a descriptor's file again would truncate a log that the shell appends to.
    with (
        suppress(BrokenPipeError),
        scratch.open("rb") as source,
        path.open("wb") if number is None else os.fdopen(os.dup(number), "wb") as sink,
    ):
        shutil.copyfileobj(source, sink)
