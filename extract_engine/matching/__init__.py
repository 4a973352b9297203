"""The chain of states: an event as a shape that can warp."""
