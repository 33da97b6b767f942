"""A page to look at a history with."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ._model import PathLike

Run: TypeAlias = str | Mapping[str, Any]


def runs_of(given: Run | Sequence[Run]) -> list[dict[str, Any]]:
    """Each with its algorithm's own settings apart, as the native module takes a run."""
    runs = []
    for run in [given] if isinstance(given, str | Mapping) else given:
        settings = {"algorithm": run} if isinstance(run, str) else dict(run)
        shared = settings.keys() & {
            "algorithm",
            "title",
            "top",
            "vertex",
            "summary",
            "type",
            "engine",
        }
        runs.append({name: settings.pop(name) for name in shared} | {"settings": settings})
    return runs


@dataclass(frozen=True)
class Report:
    """From `Database.report`. A notebook shows it inline. `notes` says where it sampled."""

    html: str
    notes: list[str]

    def save(self, path: PathLike) -> None:
        """Writes the page, which needs no other file and no network."""
        Path(path).write_text(self.html, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Report of {len(self.html):,} characters: save() it, or show it in a notebook>"

    def _repr_html_(self) -> str:
        frame = 'title="History" sandbox="allow-scripts" style="width:100%; height:800px; border:0"'
        page = html.escape(self.html)
        return f'<iframe {frame} srcdoc="{page}"></iframe>'
