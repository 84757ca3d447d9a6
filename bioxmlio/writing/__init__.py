"""What writers share: keys, links, and the features that a format needs us to add."""
