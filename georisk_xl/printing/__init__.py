"""The calculation that a checker signs, as a PDF."""
