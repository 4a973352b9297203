"""`annotate`: the editor on data in memory, from a notebook or a script."""
