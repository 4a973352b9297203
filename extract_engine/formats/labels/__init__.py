"""Label files, ours and other tools'."""
