"""A comparison as a table, a page and CSV files."""

from collections.abc import Callable, Sequence

import numpy as np

from rfa.formats.text.rows import markdown_table, write_rows_csv
from rfa.report.widgets.blocks import Choice, Files, Line, Option, Page, Section, Snippets, Table
from rfa.report.widgets.chart import Chart, Series
from rfa.report.widgets.colours import SERIES
from rfa.report.widgets.numbers import brief, fixed
from rfa.report.widgets.page import render_page
from rfa.report.widgets.scales import Axis
from rfa.synthesis.standings import Standing

_HEADINGS = ("Method", "Best, dB²", "Mean, dB²", "Worst, dB²", "Mean lowest gain, dBi", "Evaluations", "Time, s")
_SUMMARY_COLUMNS = ("best_db2", "mean_db2", "worst_db2", "mean_min_gain_dbi", "mean_evaluations", "mean_seconds")
_RUN_COLUMNS = ("seed", "error_db2", "worst_db", "min_gain_dbi", "evaluations", "seconds")
_EVALUATIONS = Axis("Evaluations", log=True)
_ERROR = Axis("Mask error, dB²", log=True)
_TAKEN = "Build with"
_FILES = (
    ("compare.csv", "the ranking"),
    ("runs.csv", "each seed's result"),
    ("convergence.csv", "each run's error against its evaluations"),
)
_LINES = (
    Line("Model", "Periodic, with ideal cells: only the phases are compared, and no copper is designed."),
    Line(
        "How sure",
        "A method's result varies with its seed. Best and Worst give the spread; more --seeds firm up the mean.",
    ),
)
_LEAST_ERROR_DB2 = 1e-6  # below this an error is shown as 0


def ranking_text(standings: Sequence[Standing]) -> str:
    return markdown_table(_headings(standings), [_row(standing) for standing in standings])


def comparison_files(
    name: str, subtitle: str, standings: Sequence[Standing], command: Callable[[str, int], str]
) -> dict[str, bytes]:
    """`command` builds the spec with a method and a seed."""
    runs = [(standing.method, run) for standing in standings for run in standing.runs]
    return {
        "compare.html": render_page(_page(name, subtitle, standings, command)),
        "compare.csv": write_rows_csv(
            ("method", *map(standings[0].quantity.key, _SUMMARY_COLUMNS)),
            ([each.method, *(getattr(each, column) for column in _SUMMARY_COLUMNS)] for each in standings),
        ),
        "runs.csv": write_rows_csv(
            ("method", *map(standings[0].quantity.key, _RUN_COLUMNS)),
            ([method, *(getattr(run, column) for column in _RUN_COLUMNS)] for method, run in runs),
        ),
        "convergence.csv": write_rows_csv(
            ("method", "seed", "evaluations", "error_db2"),
            ([method, run.seed, *row] for method, run in runs for row in run.history),
        ),
    }


def _headings(standings: Sequence[Standing]) -> list[str]:
    return [standings[0].quantity.worded(heading) for heading in _HEADINGS]


def _row(standing: Standing) -> list[str]:
    errors = (standing.best_db2, standing.mean_db2, standing.worst_db2)
    return [
        standing.method,
        *(brief(error if error >= _LEAST_ERROR_DB2 else 0.0, digits=3) for error in errors),
        fixed(standing.mean_min_gain_dbi),
        fixed(standing.mean_evaluations, 0),
        fixed(standing.mean_seconds),
    ]


def _page(name: str, subtitle: str, standings: Sequence[Standing], command: Callable[[str, int], str]) -> Page:
    ranking = Table(
        "By mean error",
        _headings(standings),
        [_row(standing) for standing in standings],
        caption="The error is the mean squared violation of the mask, over its points, with ideal cells. "
        f"The {standings[0].quantity.name} in the coverage, the evaluations and the CPU time are means over the seeds.",
        highlight=0,
        picks=_TAKEN,
    )
    means = Chart(
        "Mean over the seeds",
        _EVALUATIONS,
        _ERROR,
        tuple(_mean_curve(standing) for standing in standings),
        caption="The lowest error so far. A gradient counts as one more evaluation.",
        wide=True,
    )
    seeds = Choice("Method", [Option(each.method, [_seeds_chart(each, index)]) for index, each in enumerate(standings)])
    best_seeds = [min(each.runs, key=lambda run: run.error_db2).seed for each in standings]
    commands = [(each.method, command(each.method, seed)) for each, seed in zip(standings, best_seeds, strict=True)]
    taken = Snippets(_TAKEN, commands, caption="The method with its best seed. Click a row to pick another.")
    sections = [
        Section("Ranking", [ranking, taken]),
        Section("Convergence", [means, seeds]),
        Section("Files", [Files("", _FILES)]),
    ]
    lines = [Line("Best", f"{standings[0].method} has the lowest mean error."), *_LINES]
    return Page("Method comparison", name, subtitle, sections, brief=lines)


def _mean_curve(standing: Standing) -> Series:
    """A run that has stopped keeps its last error."""
    histories = [np.array(run.history).T for run in standing.runs]
    counts = np.unique(np.concatenate([spent for spent, _ in histories]))
    counts = counts[counts >= max(spent[0] for spent, _ in histories)]
    errors = [error[np.searchsorted(spent, counts, side="right") - 1] for spent, error in histories]
    return Series(standing.method, counts, np.maximum(np.mean(errors, axis=0), _LEAST_ERROR_DB2))


def _seeds_chart(standing: Standing, index: int) -> Chart:
    curves = []
    for run in standing.runs:
        spent, error = np.array(run.history).T
        shown, colour = np.maximum(error, _LEAST_ERROR_DB2), SERIES[index % len(SERIES)]
        curves.append(Series(f"Seed {run.seed}", spent, shown, "thin", colour, in_legend=False))
    return Chart(f"Every seed of {standing.method}", _EVALUATIONS, _ERROR, tuple(curves), wide=True)
