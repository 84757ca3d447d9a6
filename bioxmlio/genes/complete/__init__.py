"""Completion: turns what a file states into whole transcripts and coding sequences.

``steps`` lists what is done for each kind of file. The other modules hold the steps.
"""
