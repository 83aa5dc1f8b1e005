"""A small table of mixed values, as CSV for programs or as Markdown for people."""

import csv
import io
from collections.abc import Iterable, Sequence

Value = str | float | bool | None


def write_rows_csv(headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    """Numbers keep ten digits, flags are `true` or `false`, and None is empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows(map(_csv_entry, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _csv_entry(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:z.10g}"
    return "" if value is None else str(value)


def markdown_table(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """The first `text_columns` are set to the left and the rest to the right, lined up for a terminal too."""
    lines = [[entry.replace("|", "\\|") for entry in line] for line in (headings, *rows)]
    widths = [max(2, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * (width - 1) + ("-" if index < text_columns else ":") for index, width in enumerate(widths)])

    def set_out(line: Sequence[str]) -> str:
        sides = [str.ljust if index < text_columns else str.rjust for index in range(len(line))]
        return " | ".join(side(entry, width) for side, entry, width in zip(sides, line, widths, strict=True))

    return "\n".join(f"| {set_out(line)} |" for line in lines)
