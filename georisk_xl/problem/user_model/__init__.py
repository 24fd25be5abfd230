"""A model that the user writes: an expression, or the workbook's own cells."""
