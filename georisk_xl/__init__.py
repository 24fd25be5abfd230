"""Reliability analysis and design of strip footings, in a spreadsheet."""

__version__ = "0.1.0"
