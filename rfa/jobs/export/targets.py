"""The formats, and what an export hands back. The command line reads this, so it imports nothing heavy."""

from dataclasses import dataclass

from rfa.base.diagnostics import Diagnostic

TARGETS = ("step", "hfss", "cst", "openems", "kicad", "tep")
SOLVERS = ("hfss", "cst", "openems")


@dataclass(frozen=True)
class Made:
    name: str
    files: dict[str, bytes]  # the one to open comes first
    diagnostics: tuple[Diagnostic, ...]  # located
