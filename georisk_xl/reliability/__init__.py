"""Reliability methods. Each works in standard normal space, on any limit state."""
