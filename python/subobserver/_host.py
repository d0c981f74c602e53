"""How the library reaches its host: by exceptions, warnings, the log and reports of progress."""

from __future__ import annotations

import atexit
import errno
import sys
import warnings
from types import FrameType
from typing import Any, NamedTuple

from . import _native

# By Rust's kinds of error, for those that have no number from the system.
ERRNOS = {
    "AlreadyExists": errno.EEXIST,
    "BrokenPipe": errno.EPIPE,
    "InvalidData": errno.EINVAL,
    "InvalidFilename": errno.EINVAL,
    "InvalidInput": errno.EINVAL,
    "IsADirectory": errno.EISDIR,
    "NotADirectory": errno.ENOTDIR,
    "NotFound": errno.ENOENT,
    "OutOfMemory": errno.ENOMEM,
    "PermissionDenied": errno.EACCES,
    "ReadOnlyFilesystem": errno.EROFS,
    "StorageFull": errno.ENOSPC,
}


class Error(Exception):
    """The base of this package's exceptions."""

    __module__ = "subobserver"


class InputError(Error, ValueError):
    """A model or a term is wrong, or there was a warning under ``strict=True``."""

    __module__ = "subobserver"


class FileError(Error, OSError):
    """A file could not be read or written. `errno` says why, as in ``errno.ENOENT``."""

    __module__ = "subobserver"

    def __reduce__(self) -> tuple[Any, ...]:
        # An `OSError` keeps only an `errno` that is among its arguments, and would then print it.
        return *super().__reduce__()[:2], {**vars(self), "errno": self.errno}


class NoAnswer(Error):
    """The input is sound, but the method gave no safe result, or the result is too large for its form."""

    __module__ = "subobserver"


class LimitReached(NoAnswer):
    """A run was stopped. `limit` is ``"estimates"``, ``"memory"``, ``"time"`` or ``"threads"``."""

    __module__ = "subobserver"

    def __init__(self, message: str, limit: str = "") -> None:
        super().__init__(message)
        self.limit = limit


class InternalError(Error):
    """A bug in the library. Please report it."""

    __module__ = "subobserver"


class SubobserverWarning(UserWarning):
    """Something doubtful, after which the work went on.

    `kind` is ``"guessed"``, ``"ignored"``, ``"inconsistent"``, ``"renamed"``, ``"lost"``, ``"vacuous"`` or
    ``"fragile"``.
    """

    __module__ = "subobserver"

    def __init__(self, message: str, kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


class Progress(NamedTuple):
    """How far a run has got: the estimates computed, the seconds since it began, and the bytes that it has taken."""

    estimates: int
    elapsed: float
    memory: int


def file_error(message: str, number: int | None, kind: str) -> FileError:
    error = FileError(message)
    error.errno = number or ERRNOS.get(kind, errno.EIO)
    return error


def warn(message: str, kind: str) -> None:
    """Warns at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(SubobserverWarning(message, kind), stacklevel=level)


def note(message: str) -> None:
    # Importing it takes longer than most commands do.
    import logging

    logging.getLogger(__package__).info("%s", message)


def clean_up_at_exit() -> None:
    atexit.unregister(_native.abandon_outputs)
    atexit.register(_native.abandon_outputs)
