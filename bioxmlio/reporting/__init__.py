"""Errors, notices and reports: all that the user is told."""
