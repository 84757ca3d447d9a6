"""The reading options, which every reader's records pass through."""
