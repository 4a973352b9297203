"""Formats that are not text, each through its established reader."""
