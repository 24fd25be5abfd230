"""The settlement methods, a file each."""
