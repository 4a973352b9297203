"""The engine's work, done in the background."""
