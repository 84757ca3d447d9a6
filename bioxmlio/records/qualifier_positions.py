"""Positions inside qualifiers, such as the codon of ``transl_except``."""

from __future__ import annotations

from .residues import Part


def insdc_text(parts: list[Part]) -> str:
    minus = parts[0][2] < 0
    text = ",".join(f"{start + 1}..{end}" for start, end, _ in (parts[::-1] if minus else parts))
    text = f"join({text})" if len(parts) > 1 else text
    return f"complement({text})" if minus else text
