"""Formats that are not tables of text, each through its established reader."""
