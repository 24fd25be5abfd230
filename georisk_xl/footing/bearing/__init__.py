"""The bearing methods, a file each. docs/models.md gives their sources."""
