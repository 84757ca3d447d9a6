"""The record model. Nothing here knows a file format."""
