"""Paths as users type them, and writing a file so that it is either whole or absent."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]


def as_path(path: FilePath) -> Path:
    """Take a path from the user, and expand a leading ``~`` as a shell would."""
    expanded = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own fails on "~draft.csv")
    if expanded.parts[:1] == ("~",):  # it was "./~", which must not be expanded a second time
        return expanded.absolute()
    return expanded


def write_atomically(path: FilePath, content: bytes, replace: bool = True) -> Path:
    """Write beside ``path``, flush to disk, then rename. A failure leaves any old file intact.

    A file that is replaced keeps its permissions. Without ``replace``, one that exists raises
    ``FileExistsError``, however close together two writers come.
    """
    path = as_path(path)
    target = path.resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            with suppress(OSError):  # there may be no old file, or no permissions on this disk
                shutil.copymode(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            partial.replace(target)
        else:
            _create(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if partial.exists():
            partial.unlink()
    return path


def _create(partial: Path, target: Path) -> None:
    try:
        target.hardlink_to(partial)
    except FileExistsError:
        raise
    except OSError:  # the disk has no links, so reserve the name first
        target.touch(exist_ok=False)
        partial.replace(target)
