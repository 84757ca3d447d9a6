"""Features, locations, sequences and their places. Nothing here knows a file format."""
