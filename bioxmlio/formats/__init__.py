"""One package for each annotation format. No format imports another."""
