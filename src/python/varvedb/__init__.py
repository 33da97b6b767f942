"""Varve keeps every version of a graph, and runs algorithms over its history.

Start with `create`, `open` or `clone`.
"""

from . import _native
from ._database import Database, clone, create, open
from ._errors import ConflictError, Error, InputError, NotFoundError
from ._model import (
    Conflict,
    Edge,
    ImportSummary,
    Key,
    Path,
    Status,
    Transfer,
    Value,
    Version,
    Vertex,
)
from ._report import Report
from ._snapshot import Snapshot
from ._table import Table
from ._transaction import Transaction

__version__: str = _native.version

__all__ = [
    "Conflict",
    "ConflictError",
    "Database",
    "Edge",
    "Error",
    "ImportSummary",
    "InputError",
    "Key",
    "NotFoundError",
    "Path",
    "Report",
    "Snapshot",
    "Status",
    "Table",
    "Transaction",
    "Transfer",
    "Value",
    "Version",
    "Vertex",
    "clone",
    "create",
    "open",
]
