"""Findings as data, and the one exception that carries them."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Diagnostic:
    """One finding: what is wrong, where, and what to change.

    Code that knows nothing of the spec's text gives only `key`, a dotted path such as
    `stack.0.thickness_mm`. The runner turns it into a file, line and column.
    """

    severity: Severity
    code: str
    message: str
    hint: str
    key: str = ""
    file: str = ""
    line: int = 0  # line and col count from 1; 0 is not located
    col: int = 0

    def __str__(self) -> str:
        place = f"{self.file}:{max(self.line, 1)}:{max(self.col, 1)}: " if self.file else ""
        hint = f"\n  hint: {self.hint}" if self.hint else ""
        return f"{place}{self.severity} {self.code} {self.message}{hint}"


@dataclass(frozen=True)
class Code:
    """A kind of finding. `summary` is its line in the manual."""

    id: str
    severity: Severity
    summary: str

    def __call__(
        self, message: str, hint: str, *, key: str = "", file: str = "", line: int = 0, col: int = 0
    ) -> Diagnostic:
        return Diagnostic(self.severity, self.id, message, hint, key, file, line, col)


class RfaError(Exception):
    """Bad input, or a job that could not run. `diagnostics` says why."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(diagnostic) for diagnostic in self.diagnostics)
