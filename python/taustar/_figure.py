"""Figures and drawings, which show themselves in a notebook."""

from __future__ import annotations

import base64
import contextlib
import html
import os
import pathlib
from collections.abc import Callable, Mapping
from typing import Any

from ._errors import InputError
from ._options import Path

#: The endings under which a figure may be saved.
MEDIA = ("svg", "pdf", "png", "tex", "csv")


class Files:
    """The content of a figure or a table, by the ending of each file that it can be saved as."""

    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self._contents = dict(contents)

    def __call__(self, ending: str) -> bytes:
        if ending not in self._contents:
            raise InputError(f"the file's name must end in {', '.join('.' + known for known in self._contents)}")
        return self._contents[ending]


def save(render: Callable[[str], bytes], path: Path) -> None:
    file = pathlib.Path(os.fspath(path))
    file.write_bytes(render(file.suffix.removeprefix(".").lower()))


class Figure:
    """A plot or a drawing. It can be copied and pickled."""

    def __init__(self, render: Callable[[str], bytes], caption: str = "") -> None:
        self._render = render
        self.caption: str = caption

    def save(self, path: Path) -> None:
        """Writes it as .svg, .pdf, .png or .tex, and a plot's numbers as .csv. A file that is there is replaced.

        In .tex, a plot is pgfplots and a drawing is TikZ.
        """
        save(self._render, path)

    def __getstate__(self) -> dict[str, Any]:
        # A drawing is rendered on demand, from native objects that cannot be pickled.
        contents = {}
        for medium in MEDIA:
            with contextlib.suppress(InputError):
                contents[medium] = self._render(medium)
        return {**self.__dict__, "_render": Files(contents)}

    def _repr_svg_(self) -> str:
        return self._render("svg").decode()

    def _repr_html_(self) -> str:
        # As an image, its ids and styles cannot clash with those of another figure on the page.
        source = "data:image/svg+xml;base64," + base64.b64encode(self._render("svg")).decode()
        caption = html.escape(self.caption)
        return f'<figure><img src="{source}" alt="{caption}"><figcaption>{caption}</figcaption></figure>'

    def __repr__(self) -> str:
        return f"<taustar.Figure {self.caption!r}>"


def read_files(stem: pathlib.Path, endings: tuple[str, ...]) -> Files:
    """They are read now, since a later run may replace them."""
    files = {ending: stem.with_name(f"{stem.name}.{ending}") for ending in endings}
    return Files({ending: file.read_bytes() for ending, file in files.items() if file.is_file()})


def stored(stem: pathlib.Path, caption: str) -> Figure:
    return Figure(read_files(stem, MEDIA), caption)
