"""A table of rows as a footing, with its checks as limit states."""
