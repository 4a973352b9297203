"""Fit the two rankers of `extract_engine/proposing/fitted/`."""
