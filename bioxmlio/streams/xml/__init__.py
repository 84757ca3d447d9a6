"""Safe XML, in and out."""
