"""What every other package builds on: recordings, labels, hints, results, kernels and threads."""
