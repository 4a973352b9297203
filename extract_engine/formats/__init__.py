"""Recordings in; labels in and out."""
