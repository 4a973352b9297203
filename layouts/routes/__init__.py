"""The HTTP routes that the page's script calls. They are private and may change at any time."""
