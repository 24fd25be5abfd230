"""Cells to Problem, formulas to limit state, results to Report. No host is known here."""
