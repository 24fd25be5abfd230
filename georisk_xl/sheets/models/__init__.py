"""The kinds of model: built in, an expression, or the cells of a sheet."""
