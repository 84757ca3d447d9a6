"""Runs the command line, as ``python -m bioxmlio``."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
