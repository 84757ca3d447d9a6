"""GAME XML, in all its dialects."""
