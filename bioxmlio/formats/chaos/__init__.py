"""Chaos-XML."""
