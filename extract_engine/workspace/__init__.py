"""What the page asks for. `Workbench` is the way in."""
