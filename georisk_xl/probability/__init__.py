"""Distributions, correlation, random fields, and the map from standard normal space."""
