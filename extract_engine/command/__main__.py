"""`python -m extract_engine.command` is the same as `extract-labeler`."""

from .main import main

if __name__ == "__main__":
    raise SystemExit(main())
