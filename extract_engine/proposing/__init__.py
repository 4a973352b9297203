"""Hints in; proposals and their explanation out."""
