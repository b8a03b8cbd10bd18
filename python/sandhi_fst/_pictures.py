"""Networks as pictures."""

import re
import shutil
import subprocess
from html import escape

from ._native import Network, draw_graph

# A notebook draws no larger network unasked: the layout would take long, and nobody could read it.
MOST_STATES = 60
MOST_ARCS = 600


def draw(graph: str) -> str:
    """A graph in the dot language as SVG."""
    program = shutil.which("dot")
    if program is None:
        return _draw_without_graphviz(graph)
    svg = subprocess.run([program, "-Tsvg"], input=graph, capture_output=True, encoding="utf-8", check=True).stdout
    return svg[svg.index("<svg") :]


def _draw_without_graphviz(graph: str) -> str:
    # This renderer knows no invisible node, no numbered shade of grey and no entity in a label.
    graph = re.sub(r"^  start .*\n", "", graph, flags=re.MULTILINE)
    svg = draw_graph(graph.replace("fillcolor=gray94", 'fillcolor="#f0f0f0"', 1).replace("&amp;", "&"))
    return svg[svg.index("<svg") :].replace("<svg", '<svg style="background: white"', 1)


def is_small(network: Network) -> bool:
    return network.is_built and network.state_count <= MOST_STATES and network.arc_count <= MOST_ARCS


def picture_if_small(network: Network) -> str | None:
    return network.svg() if is_small(network) else None


def note_if_large(network: Network) -> str | None:
    if is_small(network):
        return None
    return f"<code>{escape(repr(network))}</code> is too large to draw here. <code>.svg()</code> draws any network."
