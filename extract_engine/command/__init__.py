"""The `extract-labeler` command, a module for each subcommand."""
