"""Find the moments that are like a few marked ones. Within the search, a point is one sample."""
