"""`method="auto"`: the paper's seed, search, score and bounds, on a pattern that can warp."""
