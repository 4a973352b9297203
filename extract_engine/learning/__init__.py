"""The classifier: an event as whatever tells its frames from the background."""
