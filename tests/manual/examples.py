"""Finds every fenced block of the manual, and runs a page's blocks in order in an empty folder, as a reader would.

| Language | By default |
|---|---|
| `sh` | each line runs, and must exit with 0. A `make` line is only planned, as these tests are among its targets |
| `python` | runs, with the names that the page's earlier blocks left |
| `toml` | is laid over a small spec and built. A list, or a table that names its kind, replaces the small spec's |

A comment on the line before the fence changes that. A block of any other language needs one.

| `<!-- test: ... -->` | The block |
|---|---|
| `file NAME`, `append NAME` | is written to that file, or added to it. A spec that was added to must still be valid |
| `on NAME` | is laid over that spec, in place of the small one |
| `until STEP` | is built only so far, where the rest would take minutes |
| `exit N` | has a last line that must exit with N |
| `output` | holds lines that the block before it printed; `...` stands for any text |
| `by PATH` | is run by that test file, which must name the page |
"""

import json
import re
import shlex
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path

import rfa

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
RUN_BY_DEFAULT = ("sh", "python", "toml")
DIRECTIVES = ("file", "append", "on", "until", "exit", "output", "by")
SMALL_SPEC = {
    "frequency": {"design_ghz": 10.0},
    "aperture": {"cells": [10, 10], "period_mm": 12.0},
    "stack": [{"thickness_mm": 1.524, "permittivity": 3.38, "loss_tangent": 0.0025}],
    "element": {"family": "patch"},
    "feed": {"model": "cos-q", "q": 6.0, "position_mm": [-40.0, 0.0, 120.0]},
    "beam": {"kind": "pencil", "theta_deg": 18.0},
}
_NAMES_ITS_KIND = {"element": "family", "feed": "model", "beam": "kind", "aperture": "period_mm"}
_BLOCK = re.compile(r"^(?:<!-- test: (\w+) ?([^\n]*?) -->\n)?```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Block:
    place: str
    directive: str
    argument: str
    language: str
    text: str


def blocks(page):
    text = page.read_text("utf-8")
    for found in _BLOCK.finditer(text):
        line = text.count("\n", 0, found.start()) + 1
        yield Block(f"{page.relative_to(ROOT)}:{line}", *found.groups(""))


def laid_over(spec, fragment):
    merged = dict(spec)
    for key, table in fragment.items():
        is_partial = isinstance(table, dict) and _NAMES_ITS_KIND.get(key) not in table
        merged[key] = spec.get(key, {}) | table if is_partial else table
    return merged


class Reader:
    """Follows one page in the working folder."""

    def __init__(self, run_rfa, capsys):
        self.run_rfa, self.capsys = run_rfa, capsys
        self.names = {}
        self.printed = ""

    def follow(self, page):
        for block in blocks(page):
            try:
                self._take(block)
            except Exception as error:
                error.add_note(f"in the example at {block.place}")
                raise

    def _take(self, block):
        if block.directive in ("file", "append"):
            self._write(block)
        elif block.directive == "output":
            self._expect(block)
        elif block.directive != "by":
            {"sh": self._shell, "python": self._python, "toml": self._build}[block.language](block)

    def _write(self, block):
        path = Path(block.argument)
        if block.directive == "append":
            path.write_text(f"{path.read_text('utf-8')}\n{block.text}", encoding="utf-8")
            rfa.load_spec(path)
        else:
            path.write_text(block.text, encoding="utf-8")

    def _expect(self, block):
        for line in block.text.splitlines():
            pattern = ".*".join(map(re.escape, line.split("...")))
            assert re.search(f"^{pattern}$", self.printed, re.MULTILINE), f"{line!r} is not in:\n{self.printed}"

    def _shell(self, block):
        commands = [words for line in block.text.splitlines() if (words := shlex.split(line, comments=True))]
        statuses = [0] * (len(commands) - 1) + [int(block.argument) if block.directive == "exit" else 0]
        self.printed = ""
        for (program, *arguments), status in zip(commands, statuses, strict=True):
            if program == "make":
                subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True, capture_output=True)
                continue
            assert program == "rfa", f"no test runs {program}"
            self._command(arguments, status)

    def _command(self, arguments, status=0):
        outcome = self.run_rfa(*arguments)
        assert outcome.status == status, f"rfa {shlex.join(arguments)}\n{outcome.err}"
        self.printed += outcome.out + outcome.err

    def _python(self, block):
        self.capsys.readouterr()
        exec(compile(block.text, block.place, "exec"), self.names)
        self.printed = self.capsys.readouterr().out

    def _build(self, block):
        spec = tomllib.loads(Path(block.argument).read_text("utf-8")) if block.directive == "on" else SMALL_SPEC
        Path("fragment.json").write_text(json.dumps(laid_over(spec, tomllib.loads(block.text))))
        self.printed = ""
        self._command(["build", "fragment.json", "--until", block.argument if block.directive == "until" else "report"])
        Path("fragment.json").unlink()
