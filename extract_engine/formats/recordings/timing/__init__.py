"""Time columns: from stamps to a clock, and from times back to samples."""
