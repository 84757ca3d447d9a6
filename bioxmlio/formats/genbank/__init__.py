"""GenBank and EMBL."""
