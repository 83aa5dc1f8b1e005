"""A stranger's words, made safe to put in a line of text or a file's name."""

import re
import unicodedata

_MAX_STEM = 48


def one_line(text: str) -> str:
    """Return the text with a space for each line break, control code or other character that does not print."""
    return "".join(character if character.isprintable() else " " for character in text)


def file_stem(name: str) -> str:
    """Return ASCII letters, digits, `_` and inner `-`, which every file system and CAM program takes."""
    unaccented = "".join(part for part in unicodedata.normalize("NFKD", name) if not unicodedata.combining(part))
    return re.sub(r"[^A-Za-z0-9_]+", "-", unaccented).strip("-")[:_MAX_STEM].rstrip("-") or "board"
