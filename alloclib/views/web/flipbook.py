"""Controls that work without a kernel: every setting is drawn in advance, and a script flips."""

import base64
import gzip
import itertools
import json
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

from alloclib.support.files import FilePath, write_atomically
from alloclib.views.canvas.drawing import as_text
from alloclib.views.web.controls import Control, form
from alloclib.views.web.markup import asset, footer, styles

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_SCRIPTS = ("stage.js", "frame.js", "flipbook.js")
_OPTIONAL = ("slider", "menu")  # left out if they have one value


class Flipbook:
    """A self-contained interactive figure. It shows itself in a notebook, or saves as one file."""

    def __init__(
        self,
        title: str,
        controls: Sequence[Control],
        draw: Callable[..., Sequence[str]],
        key: str | Callable[[], str] = "",
        notes: Sequence[str] = (),
        strip: Callable[[int, tuple[int, ...]], str] | None = None,
    ) -> None:
        """Call ``draw``, with one value per control, for every setting. It returns HTML panels.

        A ``key`` that depends on what was drawn can be a function. Once all is drawn, ``strip``
        gives the HTML to lay along a slider, from its number and the stop that each control is at.
        """
        self.title = title
        self._controls = [c for c in controls if len(c.values) > 1 or c.kind not in _OPTIONAL]
        panels: dict[str, int] = {}
        pages = [
            [panels.setdefault(panel, len(panels)) for panel in draw(*values)]
            for values in itertools.product(*(control.values for control in controls))
        ]
        opening = 0
        for control in controls:
            opening = opening * len(control.values) + control.start
        self._first = "".join(map(list(panels).__getitem__, pages[opening]))
        self._footer = footer("".join(panels), key if isinstance(key, str) else key(), notes)
        sliders = [i for i, c in enumerate(controls) if c.kind == "slider" and len(c.values) > 1]
        strips = []
        if strip:
            for stops in itertools.product(*(range(len(c.values)) for c in controls)):
                strips.append([panels.setdefault(strip(i, stops), len(panels)) for i in sliders])
        # Panels differ in few of their elements, so each distinct element is stored once.
        pieces: dict[str, int] = {}
        recipes = [
            [pieces.setdefault(p, len(pieces)) for p in html.split("<")[1:]] for html in panels
        ]
        content = {
            "labels": [control.labels for control in self._controls],
            "pieces": [f"<{piece}" for piece in pieces],
            "panels": recipes,
            "pages": pages,
            "strips": strips,
        }
        packed = gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)
        self._role = "swept" if strip else ""
        self._pages = base64.b64encode(packed).decode()

    def html(self) -> str:
        """Return a whole web page that makes no request."""
        return (
            '<!doctype html><html lang="en"><head><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            '<meta name="viewport" content="width=device-width,initial-scale=1">'
            f"<title>{as_text(self.title)}</title>"
            f"<style>{styles('panel', 'controls', 'board')}</style></head>"
            f'<body class="alloclib {self._role}" style="margin:0 auto;padding:3px">'
            f"<header>{form(self._controls)}</header>"
            f'<div class="panels">{self._first}</div>{self._footer}'
            f'<script type="text/plain" id="pages">{self._pages}</script>'
            f"<script>{''.join(map(asset, _SCRIPTS))}</script></body></html>"
        )

    def save(self, path: FilePath) -> Path:
        """Write the figure as one HTML file."""
        return write_atomically(path, self.html().encode())

    def __repr__(self) -> str:
        return f"<Flipbook: {self.title}>"

    def _repr_html_(self) -> str:
        return (
            f'<div class="alloclib-host"><script>{asset("host.js")}</script>'
            f'<iframe class="alloclib-frame" title="{as_text(self.title)}" sandbox="allow-scripts" '
            'style="display:block;width:100%;height:480px;border:0" '
            f'srcdoc="{escape(self.html())}"></iframe></div>'
        )
