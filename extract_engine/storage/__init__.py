"""The workspace on disk: its database, its files and each recording's history."""
