"""Writing files so that nothing is lost: checked before the work, and replaced in one step."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pymoo_nipfsp.model import InputError

PathLike = str | os.PathLike[str]


def check_writable(
    path: PathLike, suffixes: Iterable[str], inputs: Iterable[PathLike | None] = ()
) -> None:
    """Refuse a path that has none of `suffixes`, cannot be written, or is one of `inputs`."""
    path = Path(path)
    allowed = [f".{suffix.lstrip('.')}" for suffix in suffixes]
    if path.suffix.lower() not in allowed:
        raise InputError(f"{path}: give a file name that ends in {' or '.join(allowed)}")
    if any(other is not None and _same_file(path, Path(other)) for other in inputs):
        raise InputError(f"{path}: this file is an input and would be lost: choose another name")
    with _explained(path):
        _temporary_beside(_target(path)).unlink()


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` if the block succeeds."""
    with _explained(Path(path)):
        target = _target(Path(path))
        temporary = _temporary_beside(target, Path(path).suffix)
        try:
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def _target(path: Path) -> Path:
    """The file that a write to `path` lands in; a symbolic link stays a link."""
    target = Path(os.path.realpath(path.expanduser()))
    if not target.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}: create it or choose another")
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: this is a folder or a device: give the name of a file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: this file is read-only: choose another name")
    return target


def _temporary_beside(target: Path, suffix: str = "") -> Path:
    temporary = target.with_name(f".nipfsp-{os.urandom(6).hex()}{suffix}")
    temporary.touch(exist_ok=False)
    return temporary


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.expanduser().samefile(other.expanduser())
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}): "
            "close it if another program has it open, or choose another place"
        ) from error
