"""A study as a whole: its table, what needs a person next, and checking a sample of it."""
