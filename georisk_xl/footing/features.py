"""What a method can take besides a strip under a vertical, eccentric load, at any depth and with any water."""

from enum import Flag, auto


class Takes(Flag):
    """A table that needs a feature which its method lacks is refused."""

    NOTHING = 0
    PAD = auto()
    INCLINED = auto()  # a horizontal load
    SEISMIC = auto()
    GRADIENT = auto()  # of su with depth
    TWO_LAYERS = auto()
