"""How a method looks in every chart that compares methods: never by colour alone."""

from plotly.colors import hex_to_rgb

from ipps.charts import theme
from ipps.search.methods import METHODS
from ipps.study.plan.protocol import Study

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "star", "x", "pentagon")


def style_of(method: str, variant: int = 0) -> tuple[str, str]:
    """A colour and a marker. `variant` tells apart several entries of one method."""
    place = variant + (list(METHODS).index(method) if method in METHODS else len(METHODS))
    return theme.LINE_COLOURS[place % len(theme.LINE_COLOURS)], _SYMBOLS[place % len(_SYMBOLS)]


def entrant_style(study: Study, name: str) -> tuple[str, str]:
    method = study.entrant_named[name].method
    alike = [entrant.name for entrant in study.compared if entrant.method == method]
    return style_of(method, alike.index(name))


def translucent(colour: str, opacity: float = 0.16) -> str:
    red, green, blue = hex_to_rgb(colour)
    return f"rgba({red}, {green}, {blue}, {opacity})"
