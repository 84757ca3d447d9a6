"""The bridge to gffutils databases."""
