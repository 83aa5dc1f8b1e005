"""Progress on standard error: a line a stage, and a bar within one on a terminal."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rfa.base.progress import listening
from rfa.cli.printing import print_aside
from rfa.formats.plain_text import one_line
from rfa.stages.events import Event, watching

_BAR_WIDTH = 24
_REDRAW_S = 0.1
_LOG_EVERY_S = 10.0  # where there is no terminal to redraw


class _Display:
    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._stage = ""
        self._started = self._shown = time.monotonic()
        self._drawn = 0  # characters on the line that is being redrawn

    def on_stage(self, stage: str, event: Event) -> None:
        self.clear()
        self._stage = stage if event == "started" else ""
        if event == "started":
            self._started = self._shown = time.monotonic()
            self._draw(f"{stage:<12} ...")
        elif event == "computed":
            print_aside(f"{stage:<12} {time.monotonic() - self._started:.1f} s")
        else:
            print_aside(f"{stage:<12} reused")

    def on_step(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if done >= total and not self._stage:
            self.clear()  # results may be printed next
        elif now - self._shown >= (_REDRAW_S if self._is_terminal else _LOG_EVERY_S):
            self._shown = now
            stage = f"{self._stage:<12} " if self._stage else ""
            steps = f"{one_line(label)} {done:,}/{total:,}"
            filled = min(_BAR_WIDTH * done // max(total, 1), _BAR_WIDTH)
            if self._is_terminal:
                self._draw(f"{stage}[{'#' * filled:-<{_BAR_WIDTH}}] {steps}")
            else:
                print_aside(f"{stage}{steps}")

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
        with watching(display.on_stage), listening(display.on_step):
            yield
    finally:
        display.clear()
