"""Accuracy and speed. A package, or one that a dependency installs under this name would hide it."""
