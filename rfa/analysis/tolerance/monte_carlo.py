"""Seeded trials of a board's errors."""

import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from rfa.analysis.board_cost import trials_estimate
from rfa.analysis.tolerance.error_sources import Case, ErrorSource
from rfa.analysis.tolerance.focus_trials import FocusTrialJudge
from rfa.analysis.tolerance.perturbation import perturbed
from rfa.analysis.tolerance.trials import TrialJudge
from rfa.base.arrays import Floats
from rfa.base.cost import expect
from rfa.base.progress import advance
from rfa.base.threads import thread_results

Outcome = dict[Case, dict[str, Floats]]  # each figure's value in each trial

_MOST_THREADS = 8
_CHUNK_CELLS = 1 << 17
_MOST_TRIALS_AT_ONCE = 16  # so that a chunk's patterns stay in the processor's cache


def run_trials(
    judges: Mapping[Case, TrialJudge | FocusTrialJudge], sources: Sequence[ErrorSource], trials: int, seed: int
) -> Outcome:
    """Each error has a stream of its own, so that its draws do not depend on which others are tried."""
    cell_count = len(next(iter(judges.values())).reflected)
    expect(trials_estimate(trials, cell_count, len(judges)))
    streams = [
        (effects, np.random.default_rng([seed, zlib.crc32(source.key.encode()), index]), source.per_cell)
        for source in sources
        for index, effects in enumerate(source.errors)
    ]
    chunk = int(np.clip(_CHUNK_CELLS // cell_count, 1, _MOST_TRIALS_AT_ONCE))

    def drawn(count: int) -> list[Floats]:
        return [stream.uniform(-1, 1, (count, cell_count if per_cell else 1)) for _, stream, per_cell in streams]

    def judged(draws: list[Floats]) -> Outcome:
        outcome = {}
        for case, judge in judges.items():
            errors = [(effects[case], levels) for (effects, _, _), levels in zip(streams, draws, strict=True)]
            outcome[case] = judge.figures(*perturbed(judge.reflected, errors))
        return outcome

    counts = [min(chunk, trials - done) for done in range(0, trials, chunk)]
    parts: dict[Case, dict[str, list[Floats]]] = {case: defaultdict(list) for case in judges}
    for index, outcome in enumerate(thread_results(judged, map(drawn, counts), min(len(counts), _MOST_THREADS))):
        for case, figures in outcome.items():
            for name, values in figures.items():
                parts[case][name].append(values)
        advance("tolerance trials", min((index + 1) * chunk, trials), trials)
    return {case: {name: np.concatenate(values) for name, values in parts[case].items()} for case in judges}
