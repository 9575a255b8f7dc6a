"""Results as the HTML that a notebook displays."""

from base64 import b64encode
from collections.abc import Callable
from html import escape

from matplotlib.axes import Axes

from bdmst.formats.writing.figures import drawing, rendered

# A notebook stores every picture that it shows, so these are kept small.
PICTURE_DPI = 72


def summary_as_html(summary: str) -> str:
    """Show text as it is, with its columns aligned and any markup in names escaped."""
    return f"<pre>{escape(summary)}</pre>"


def picture_as_html(draw: Callable[[Axes], None], inches: tuple[float, float], text: str) -> str:
    """Call `draw` on new axes, and embed the picture with `text` as its description."""
    with drawing(*inches) as figure:
        draw(figure.subplots())
        data = b64encode(rendered(figure, "png", PICTURE_DPI)).decode()
    return f'<img alt="{escape(text)}" src="data:image/png;base64,{data}">'
