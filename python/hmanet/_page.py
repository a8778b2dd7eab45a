"""A report or a view in a notebook."""

import html
from dataclasses import dataclass
from pathlib import Path

# Without the base, a link within the page would lead to the notebook's address. The files beside
# the page are out of a frame's reach.
_FRAMED = '<base href="about:srcdoc"><style>a:not([href^="#"]) { pointer-events: none }</style>'


@dataclass
class Page:
    """An HTML file that needs no network. As the value of a notebook's cell it shows itself."""

    path: Path
    height: int = 720
    """Of its frame in a notebook, in pixels."""

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str:
        page = self.path.read_text(encoding="utf-8").replace("<title>", _FRAMED + "<title>", 1)
        # The sandbox keeps the page's scripts and styles from the notebook.
        return (
            f'<iframe sandbox="allow-scripts" title="{html.escape(self.path.name)}" '
            f'style="width: 100%; height: {self.height:d}px; border: 0; background: white" '
            f'srcdoc="{html.escape(page)}"></iframe>'
        )
