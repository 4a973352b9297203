"""Give every instance of an event its parts, from the few instances in which they are marked."""
