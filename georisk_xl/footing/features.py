"""What a method can take besides a strip under a vertical, eccentric load, at any depth and with any water."""

from enum import Flag, auto


class Takes(Flag):
    """A table that needs a feature which its method lacks is refused."""

    NOTHING = 0
    PAD = auto()
    INCLINED = auto()  # a horizontal load
    SEISMIC = auto()  # kh on the soil and on the load, within its own mechanism
    INERTIA = auto()  # kh on the soil alone, so that the load's share must be given to it as H
    GRADIENT = auto()  # of su with depth
    TWO_LAYERS = auto()  # within its own mechanism
    LAYERS = auto()  # by punching and squeezing
    SLOPE = auto()  # and a tilted base


OF_A_FORMULA = Takes.PAD | Takes.INCLINED | Takes.INERTIA | Takes.LAYERS | Takes.SLOPE
