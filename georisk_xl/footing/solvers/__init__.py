"""The numerical solutions behind Exact, M1 and M2, and their tables."""
