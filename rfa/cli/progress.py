"""Progress on standard error: a line a stage, a bar within one on a terminal, and what long work will cost."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rfa.base.cost import LONG_S, duration_text, hearing_costs
from rfa.base.progress import listening
from rfa.cli.printing import print_aside
from rfa.formats.text.plain_text import one_line
from rfa.stages.events import Event, watching

_BAR_WIDTH = 24
_REDRAW_S = 0.1
_LOG_EVERY_S = 10.0  # where there is no terminal to redraw
_PACE_S = 3.0  # a loop is watched this long before its end is estimated


@dataclass
class _Pace:
    """A loop of steps, from the first that was told."""

    first_s: float
    first_done: int
    done: int
    total: int

    def left_s(self, now_s: float) -> float:
        """Return the time that the other steps will take at the pace so far; 0 while that is not known."""
        watched_s, steps = now_s - self.first_s, self.done - self.first_done
        return watched_s / steps * (self.total - self.done) if steps > 0 and watched_s >= _PACE_S else 0.0


class _Display:
    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._stage = ""
        self._started = self._shown = time.monotonic()
        self._drawn = 0  # characters on the line that is being redrawn
        self._paces: dict[str, _Pace] = {}

    def on_stage(self, stage: str, event: Event) -> None:
        self.clear()
        self._paces.clear()
        self._stage = stage if event == "started" else ""
        if event == "started":
            self._started = self._shown = time.monotonic()
            self._draw(f"{stage:<12} ...")
        elif event == "computed":
            print_aside(f"{stage:<12} {time.monotonic() - self._started:.1f} s")
        else:
            print_aside(f"{stage:<12} reused")

    def on_cost(self, text: str) -> None:
        self.clear()
        print_aside(f"{self._stage_column}{one_line(text)}")

    def on_step(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        left_s = self._pace(label, done, total, now).left_s(now)
        if done >= total and not self._stage:
            self.clear()  # results may be printed next
        elif now - self._shown >= (_REDRAW_S if self._is_terminal else _LOG_EVERY_S):
            self._shown = now
            stage = self._stage_column
            steps = f"{one_line(label)} {done:,}/{total:,}"
            if left_s >= LONG_S:
                steps += f", about {duration_text(left_s)} left"
            filled = min(_BAR_WIDTH * done // max(total, 1), _BAR_WIDTH)
            if self._is_terminal:
                self._draw(f"{stage}[{'#' * filled:-<{_BAR_WIDTH}}] {steps}")
            else:
                print_aside(f"{stage}{steps}")

    @property
    def _stage_column(self) -> str:
        return f"{self._stage:<12} " if self._stage else ""

    def _pace(self, label: str, done: int, total: int, now_s: float) -> _Pace:
        pace = self._paces.get(label)
        if pace is None or pace.total != total or done < pace.done:
            pace = self._paces[label] = _Pace(now_s, done, done, total)
        pace.done = done
        return pace

    def clear(self) -> None:
        if self._drawn:
            print_aside(f"\r{' ' * self._drawn}\r", end="")
            self._drawn = 0

    def _draw(self, line: str) -> None:
        if self._is_terminal:
            line = line[: shutil.get_terminal_size().columns - 1]
            print_aside(f"\r{line:<{self._drawn}}", end="")
            self._drawn = max(self._drawn, len(line))


@contextmanager
def showing_progress(*, quiet: bool) -> Iterator[None]:
    if quiet:
        yield
        return
    display = _Display()
    try:
        with watching(display.on_stage), listening(display.on_step), hearing_costs(display.on_cost):
            yield
    finally:
        display.clear()
