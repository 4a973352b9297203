"""Stored things in the form that the page shows."""
