"""The page: one module for each panel, with its components and callbacks. All of it is private."""
