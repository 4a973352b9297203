"""Accuracy and speed. As a package, this is not hidden by a dependency with the same name."""
