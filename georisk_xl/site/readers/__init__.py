"""A file for each format of site data."""
