"""A study's sheet: which event is in which file, and what else is known about each file."""
