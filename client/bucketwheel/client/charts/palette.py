"""The colours of the chart and the report."""

from typing import NamedTuple


class Livery(NamedTuple):
    """How one machine is drawn."""

    colour: str
    ink: str
    """Dark enough for text and thin lines."""
    tint: str
    """Light enough to lie behind text."""
    dashed: bool


# Blue against amber is told apart with every common colour blindness. For grey print one is dark
# and solid, the other light with a dark rim, and dashed.
LIVERIES = (
    Livery(colour="#14508c", ink="#14508c", tint="#9fbfe1", dashed=False),
    Livery(colour="#f5ab35", ink="#9a5800", tint="#fbdca0", dashed=True),
)
# Rails that share a pad are drawn together, so they differ. A ring of rails can need three pairs.
ALL_LIVERIES = (
    *LIVERIES,
    Livery(colour="#6b2d90", ink="#6b2d90", tint="#cdb4de", dashed=False),
    Livery(colour="#f79ac0", ink="#a82563", tint="#fbd0e2", dashed=True),
    Livery(colour="#333333", ink="#333333", tint="#bdbdbd", dashed=False),
    Livery(colour="#7ad3ec", ink="#0a6a85", tint="#c3ebf7", dashed=True),
)
# The ground that a stockpile holds. The shades darken in turn, so they hold in grey print.
PHASES = {"stacking": "#d8eae1", "waiting": "#9cc8b6", "reclaiming": "#559581"}
DEDICATED = "#e9dfc9"
LEVEL = "#c2ab78"
TIDE = "#2a8fb8"
WATER = "#bfe0ee"
INK = "#1c2530"
MUTED = "#5b6673"
RULE = "#b9c0c9"
GRID = "#e7eaee"
GROUND = "#f3f5f7"
NEUTRAL = "#d5dae0"
GAUGE = "#9aa7b5"
ALARM = "#b3142b"
