"""Deterministic models of a strip footing. Angles are in radians."""
