"""The library's errors, as exceptions."""

from collections.abc import Sequence

from ._model import Conflict


class Error(Exception):
    """A failure, with its cause in `message` and a next step in `hint`.

    `kind` is one of invalid_argument, bad_input, not_found, already_exists, conflict, corrupt,
    unsupported, limit, io, cancelled, network and denied. A hint names options as the command
    does: its `--skip-bad` is `skip_bad=True` here.
    """

    def __init__(self, kind: str, message: str, hint: str) -> None:
        super().__init__(kind, message, hint)
        self.kind, self.message, self.hint = kind, message, hint

    def __str__(self) -> str:
        return f"{self.message}\nhint: {self.hint}" if self.hint else self.message


class InputError(Error, ValueError):
    """An argument, a file or a table cannot be taken as it is."""


class NotFoundError(Error, LookupError):
    """There is no such database, revision or file."""


class ConflictError(Error):
    """The branch moved, or its state rules the request out. Nothing was changed."""

    conflicts: Sequence[Conflict] = ()
    """After a merge, all its conflicts: decide each, and pass them to `resolve`."""


def error_of(kind: str, message: str, hint: str) -> Error:
    classes: dict[str, type[Error]] = {
        "invalid_argument": InputError,
        "bad_input": InputError,
        "not_found": NotFoundError,
        "conflict": ConflictError,
    }
    return classes.get(kind, Error)(kind, message, hint)


def misuse(message: str, hint: str) -> Error:
    return error_of("invalid_argument", message, hint)
