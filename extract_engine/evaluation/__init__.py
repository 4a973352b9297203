"""Measures of how good a set of proposals is."""
