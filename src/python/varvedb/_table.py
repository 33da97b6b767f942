"""Results, by column."""

import html
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._model import Version

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow


class Table:
    """Rows in memory of their own: they never change, and outlive their database.

    Any reader of the Arrow PyCapsule protocol takes a table without a copy. There, a column of
    mixed numbers is of floats, any other mixture is text, and a query's vertices, edges, paths and
    maps are JSON. Iterating gives a dict for each row, and `table["name"]` a column as a list, both
    with the exact values.
    """

    committed: Version | None
    """The version that a query made, if any."""

    def __init__(self, rows: _native.Rows, committed: Version | None = None) -> None:
        self._rows = rows
        self.committed = committed

    @property
    def columns(self) -> list[str]:
        return self._rows.names()

    def __len__(self) -> int:
        return self._rows.size()

    def __getitem__(self, column: str) -> list[Any]:
        if column not in self.columns:
            raise KeyError(f"no column {column!r}; there are {', '.join(self.columns)}")
        return self._rows.cells(self.columns.index(column), 0, len(self))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = self.columns
        for first in range(0, len(self), 4096):
            for row in self._slice(first, first + 4096):
                yield dict(zip(names, row, strict=True))

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.stream()

    def to_arrow(self) -> "pyarrow.Table":
        """Needs pyarrow."""
        import pyarrow

        return pyarrow.table(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """Needs pandas and pyarrow. Integers with gaps stay integers, as pandas' Int64."""
        import pandas
        import pyarrow

        table = self.to_arrow()
        frame = table.to_pandas()
        for i, column in enumerate(table.columns):
            if column.type == pyarrow.int64() and column.null_count > 0:
                frame.isetitem(i, pandas.Int64Dtype().__from_arrow__(column))
        return frame

    def to_polars(self) -> "polars.DataFrame":
        """Needs Polars."""
        import polars

        return polars.DataFrame(self)

    def __repr__(self) -> str:
        lines = [[printable(name) for name in self.columns], *self._preview()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join([*aligned, self._caption()])

    def _repr_html_(self) -> str:
        return html_table(self.columns, self._preview(), self._caption())

    def _slice(self, first: int, last: int) -> Iterator[tuple[Any, ...]]:
        return zip(
            *(self._rows.cells(i, first, last) for i in range(len(self.columns))), strict=True
        )

    def _preview(self) -> list[list[str]]:
        names, size = self.columns, len(self)
        gap = [("…",) * len(names)]
        rows = (
            self._slice(0, size)
            if size <= 12
            else [*self._slice(0, 5), *gap, *self._slice(size - 5, size)]
        )
        return [list(map(cell_text, names, row)) for row in rows]

    def _caption(self) -> str:
        made = f"; committed {self.committed.id[:12]}" if self.committed else ""
        return f"{len(self):,} row{'' if len(self) == 1 else 's'}{made}"


def printable(text: str) -> str:
    return text if text.isprintable() else json.dumps(text)[1:-1]


def cell_text(column: str, value: object) -> str:
    text = "" if value is None else printable(str(value))
    if column == "version" and len(text) == 64:
        return text[:12]
    return text if len(text) <= 60 else text[:59] + "…"


def html_table(header: list[str], rows: list[list[str]], caption: str) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    # The classes keep a notebook from reading text between dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><table><thead>{line("th", header)}</thead>'
        f"<tbody>{body}</tbody></table><p>{html.escape(caption)}</p></div>"
    )
