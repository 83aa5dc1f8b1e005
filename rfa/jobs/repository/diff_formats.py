"""The result of `rfa diff` as text, as Markdown for a pull request, and as JSON."""

import json
from collections.abc import Callable
from dataclasses import asdict

from rfa.formats.plain_text import markdown_code, one_line
from rfa.jobs.diff import Diff, FigureChange
from rfa.jobs.repository.cell_changes import CellChanges
from rfa.jobs.repository.figures import MEASURES

DIFF_FORMAT = 1
_HEADINGS = ("figure", "before", "after", "change", "")


def as_text(diff: Diff) -> str:
    rows = _rows(diff)
    table = [_HEADINGS, *rows] if rows else []
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = []
    for title, *numbers, trend in table:
        padded = [number.rjust(width) for number, width in zip(numbers, widths[1:], strict=False)]
        lines.append("  ".join([title.ljust(widths[0]), *padded, trend]).rstrip())
    return "\n".join(map(one_line, [" -> ".join(diff.names), *lines, *_remarks(diff, quote=str)]))


def as_markdown(diff: Diff) -> str:
    lines = ["### " + " to ".join(map(markdown_code, dict.fromkeys(diff.names))), ""]
    if rows := _rows(diff):
        marked = [(*row[:-1], "**worse**" if row[-1] == "worse" else row[-1]) for row in rows]
        table = [_HEADINGS, ("---", "--:", "--:", "--:", "---"), *marked]
        lines += [*(f"| {' | '.join(row)} |" for row in table), ""]
    return "\n".join([*lines, *(f"- {remark}" for remark in _remarks(diff, quote=markdown_code))])


def as_json(diff: Diff) -> str:
    content = {name: value for name, value in asdict(diff).items() if name != "diagnostics"}
    return json.dumps({"format": DIFF_FORMAT, **content}, indent=2)


def _rows(diff: Diff) -> list[tuple[str, ...]]:
    return [_row(figure) for figure in diff.figures if figure.trend != "same"]


def _row(figure: FigureChange) -> tuple[str, ...]:
    decimals, before, after = MEASURES[figure.key].decimals, figure.before, figure.after
    values = ["-" if value is None else f"{value:.{decimals}f}" for value in (before, after)]
    change = "-" if before is None or after is None else f"{after - before:+.{decimals}f}"
    title = f"{figure.title}, {figure.unit}" if figure.unit else figure.title
    return title, *values, change, "" if figure.trend == "changed" else figure.trend


def _remarks(diff: Diff, quote: Callable[[str], str]) -> list[str]:
    verdicts = {
        (True, True): "Both designs pass.",
        (True, False): "The design passed, and now fails.",
        (False, True): "The design failed, and now passes.",
        (False, False): "Both designs fail.",
    }
    remarks = [verdicts[diff.passed]]
    for title, keys in (("Newly missed", diff.newly_missed), ("Newly met", diff.newly_met)):
        if keys:
            remarks.append(f"{title}: {', '.join(map(quote, keys))}.")
    same = sum(figure.trend == "same" for figure in diff.figures)
    remarks.append("No figure changed." if same == len(diff.figures) else f"Figures unchanged: {same}.")
    return [*remarks, _cells(diff.cells)] if diff.cells else remarks


def _cells(cells: CellChanges) -> str:
    text = f"{cells.moved:,} of {cells.shared:,} cells moved"
    steps = [(cells.largest_size_change_mm, "{:.3f} mm"), (cells.largest_phase_change_deg, "{:.1f} deg")]
    if cells.moved:
        text += ", by up to " + " and ".join(form.format(step) for step, form in steps if step is not None)
    if cells.added or cells.removed:
        text += f"; {cells.added:,} added, {cells.removed:,} removed"
    return f"{text}."
