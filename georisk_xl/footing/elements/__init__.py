"""Finite elements for a strip: both bounds of limit analysis, and elastic-plastic settlement."""
