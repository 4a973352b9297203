"""The annotator's changes to regions."""
