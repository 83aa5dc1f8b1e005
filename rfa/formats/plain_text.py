"""Someone else's words, made fit for one line of a terminal or a log."""

from dataclasses import replace

from rfa.base.diagnostics import Diagnostic


def one_line(text: str) -> str:
    """Spell out line breaks, escape codes and direction marks, and defuse what a CI log would take as a command."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    text = text.replace("##[", "## [")
    return f"\\{text}" if text.lstrip().startswith("::") else text


def diagnostic_text(diagnostic: Diagnostic) -> str:
    """Return `file:line:col: severity CODE message`, and the hint on a second line."""
    texts = {name: one_line(getattr(diagnostic, name)) for name in ("file", "message", "hint")}
    return str(replace(diagnostic, **texts))  # type: ignore[arg-type]
