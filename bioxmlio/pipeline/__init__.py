"""The one way from any source to records, and from records to an output."""
