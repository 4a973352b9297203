"""Divide a recording into bouts of states, from a few bouts of each."""
