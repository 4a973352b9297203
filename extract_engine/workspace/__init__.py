"""Stored recordings, their labels and history, and the work that runs on them."""
