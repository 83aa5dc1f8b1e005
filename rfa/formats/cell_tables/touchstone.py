"""Touchstone files: one geometry each, whose variables HFSS and CST list in comments.

Values are kept as they are. Renormalising a port to 50 ohm would move the phase.
"""

import re

import numpy as np

from rfa.base.arrays import Floats
from rfa.formats.cell_tables.series import Label, Series, Term, Terminal, Variable, as_variables
from rfa.formats.headings import Part, split_settings
from rfa.formats.number_lines import NumberLines
from rfa.formats.units import GHZ_PER, name_key

EXTENSION = re.compile(r"\.(?:s([0-9]{1,2})p|ts)$", re.IGNORECASE)

_OPTIONS = re.compile(r"\s*#\s*(?:(?:[kmgt]?hz|[syzgh]|ma|db|ri|r\s+[0-9.,e+]+)\b\s*)*(?:!.*)?", re.IGNORECASE)
_PORT = re.compile(r"port\s*\[?([0-9]{1,3})\]?\s*=.*?(\w+)(?::([0-9]{1,3})|\s?\(([0-9]{1,3})\))", re.IGNORECASE)
_KEYWORD = re.compile(r"\s*\[([^\]]*)\]\s*([^!]*)")
_FORMS: dict[str, tuple[tuple[Part, str], tuple[Part, str]]] = {
    "ma": (("magnitude", "linear"), ("phase", "deg")),
    "db": (("magnitude", "db"), ("phase", "deg")),
    "ri": (("re", ""), ("im", "")),
}


def looks_like_touchstone(lines: NumberLines) -> bool:
    options = [text for text in list(lines.text.values())[:300] if _OPTIONS.fullmatch(text[:200])]
    return bool(EXTENSION.search(lines.file)) or any(len(text.split()) >= 4 for text in options)


def read_touchstone(lines: NumberLines) -> list[Series]:
    keywords = {
        name_key(m[1]): (m[2].strip(), index) for index, text in lines.text.items() if (m := _KEYWORD.match(text))
    }
    unit, form = _options(lines)
    if "matrixformat" in keywords and keywords["matrixformat"][0].lower() != "full":
        raise lines.error(keywords["matrixformat"][1], "the file holds half its matrix", "export the full matrix")
    first = keywords["networkdata"][1] if "networkdata" in keywords else 0
    rows = np.flatnonzero(lines.count[first:]) + first
    if not len(rows):
        raise lines.error(len(lines), "the file has no rows of numbers")
    ports = _port_count(lines, rows, keywords.get("numberofports", ("", 0))[0])
    records, starts = _records(lines, rows, 1 + 2 * ports**2)

    comments = [
        text[:20_000] for index, text in lines.text.items() if index < rows[0] and text.lstrip().startswith("!")
    ]
    terminals = _terminals(comments, ports)
    settings = [split_settings(text)[1] for text in comments if not _PORT.search(text[:500])]
    variables = (
        *(item for found in settings for item in as_variables(found)),
        Variable("frequency", records[:, 0], unit),
    )
    # Version 1 writes a two-port by columns, and every other matrix by rows.
    by_columns = ports == 2 and keywords.get("twoportdataorder", ("21_12", 0))[0] == "21_12"
    numbers = lines.line[starts]
    found = []
    for position in range(ports**2):
        out, into = divmod(position, ports)[:: -1 if by_columns else 1]
        for offset, (part, scale) in enumerate(_FORMS[form], start=1):
            label = Label(Term("ports", terminals[out], terminals[into]), part, scale)
            values = records[:, 2 * position + offset]
            found.append(Series(f"S{out + 1}{into + 1} {part}", label, values, variables, lines.file, numbers))
    return found


def _options(lines: NumberLines) -> tuple[str, str]:
    """Return the frequency unit and the form of the numbers, having checked that all other text is comment."""
    said: list[str] = []
    for index, text in lines.text.items():
        if text.lstrip().startswith("#") and not said:
            said = ["#", *text.partition("!")[0].lower().replace("#", " ").split()]
            if {"y", "z", "g", "h"}.intersection(said) or not _OPTIONS.fullmatch(text[:200]):
                raise lines.error(index, "the option line does not describe S-parameters", "export S-parameters")
        elif said and not text.lstrip().startswith(("!", "#", "[")):
            lines.row(index, len(text.split()), "the data")
    if not said:
        raise lines.error(0, "the file has no option line, such as '# GHz S MA R 50'")
    return next((word for word in said if word in GHZ_PER), "ghz"), next((w for w in said if w in _FORMS), "ma")


def _port_count(lines: NumberLines, rows: np.ndarray, stated: str) -> int:
    extension = EXTENSION.search(lines.file)
    number = stated if re.fullmatch("[0-9]{1,2}", stated) else extension[1] if extension else None
    if number and int(number):
        return int(number)
    # A frequency makes the count of its line odd.
    counts = lines.count[rows]
    length = int(counts[: np.append(np.flatnonzero(counts % 2), len(counts))[1:2].sum() or len(counts)].sum())
    return max(round(np.sqrt((length - 1) / 2)), 1)


def _records(lines: NumberLines, rows: np.ndarray, length: int) -> tuple[Floats, np.ndarray]:
    """Return a row for each frequency, and the index of the line that it starts on."""
    offsets = lines.start[rows] - lines.start[rows[0]]
    values = lines.values[lines.start[rows[0]] :]
    begins = offsets % length == 0
    wrong = np.flatnonzero(begins != (lines.count[rows] % 2 == 1))
    wrong = np.append(wrong, np.flatnonzero(offsets % length + lines.count[rows] > length))
    if len(wrong) or len(values) % length:
        index = int(rows[wrong.min() if len(wrong) else -1])
        raise lines.error(index, f"each frequency needs {length} numbers, but they do not add up at this line")
    return values.reshape(-1, length), rows[begins]


def _terminals(comments: list[str], ports: int) -> list[Terminal]:
    """Return each row's port and mode, where the comments say; else its number alone."""
    named = {int(m[1]): (m[2].lower(), int(m[3] or m[4])) for text in comments if (m := _PORT.search(text[:500]))}
    numbers = range(1, ports + 1)
    return [named[number] if set(named) >= set(numbers) else (str(number), 0) for number in numbers]
