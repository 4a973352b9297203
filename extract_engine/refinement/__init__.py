"""`method="auto"`: the paper's seeds, search, score and bounds, on a pattern that can warp.

Start at `auto.py`. A constant marked "tuned" lies on a plateau of accuracy that was found by
measuring; docs/accuracy.md says on what. Evidence is a log likelihood ratio for one feature.
"""
