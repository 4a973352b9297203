"""What the text of one cell may be: a number, a time stamp, a name or nothing."""
