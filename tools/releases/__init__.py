"""Lets each released commit judge today's code. Run ``python -m tools.releases``."""
