"""Filters and derived channels, and the stretches in which a sensor gave no signal."""
