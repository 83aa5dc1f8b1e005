"""What a page is made of. Every string is plain text: the templates escape it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol

from rfa.base.diagnostics import Diagnostic

Tone = Literal["plain", "good", "warn", "bad"]


class Block(Protocol):
    """A part of a section. `kind` names the template in templates/page/blocks that draws it."""

    kind: ClassVar[str]


@dataclass(frozen=True)
class Text:
    """A paragraph. Any tone but plain sets it in a coloured box."""

    kind: ClassVar[str] = "text"

    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Points:
    """A list, each item a few words in bold and then the rest."""

    kind: ClassVar[str] = "points"

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Marked:
    """A table entry that stands out."""

    text: str
    tone: Tone


@dataclass(frozen=True)
class Table:
    """The first `text_columns` are set to the left, and the rest, numbers, to the right."""

    kind: ClassVar[str] = "table"

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Marked]]
    caption: str = ""
    text_columns: int = 1
    highlight: int | None = None  # a row
    wide: bool = True
    picks: str = ""  # the label of the `Snippets` that have an option for each row, which its first entry picks


@dataclass(frozen=True)
class Facts:
    """Names and their values."""

    kind: ClassVar[str] = "facts"

    title: str
    items: Sequence[tuple[str, str]]
    caption: str = ""


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    unit: str = ""
    detail: str = ""


@dataclass(frozen=True)
class Tiles:
    """A few headline figures."""

    kind: ClassVar[str] = "tiles"

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Bar:
    """A row whose bar runs from `start` to `end`, in any unit that all the rows share."""

    label: str
    text: str
    start: float = 0.0
    end: float = 0.0
    total: bool = False


@dataclass(frozen=True)
class Bars:
    kind: ClassVar[str] = "bars"

    title: str
    bars: Sequence[Bar]
    caption: str = ""

    def place(self, bar: Bar) -> tuple[float, float]:
        """Return the bar's left edge and width, in percent."""
        ends = [end for each in self.bars for end in (each.start, each.end)]
        span = (max(ends) - min(ends)) or 1.0
        return round(100 * (min(bar.start, bar.end) - min(ends)) / span, 2), round(
            100 * abs(bar.end - bar.start) / span, 2
        )


@dataclass(frozen=True)
class Listing:
    """Text in a fixed-width face."""

    kind: ClassVar[str] = "listing"

    title: str
    text: str


@dataclass(frozen=True)
class Snippets:
    """Text to copy, such as a command: one for each name, of which the reader picks one."""

    kind: ClassVar[str] = "snippets"

    label: str
    options: Sequence[tuple[str, str]]  # a name, and its text
    selected: int = 0
    caption: str = ""


@dataclass(frozen=True)
class Files:
    """Links to files beside the page."""

    kind: ClassVar[str] = "files"

    title: str
    items: Sequence[tuple[str, str]]  # a path from the page's folder, and what the file holds
    caption: str = ""
    wide: bool = True


@dataclass(frozen=True)
class Step:
    """A shortcoming, and what to do about it."""

    heading: str
    cause: str
    change: str
    flags: str = ""  # to copy onto the command line
    outcome: Marked | None = None  # of that change
    alternative: str = ""


@dataclass(frozen=True)
class Advice:
    kind: ClassVar[str] = "advice"

    title: str
    steps: Sequence[Step]
    caption: str = ""


@dataclass(frozen=True)
class Findings:
    kind: ClassVar[str] = "findings"

    diagnostics: Sequence[Diagnostic]


@dataclass(frozen=True)
class Option:
    label: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Choice:
    """Shows one option at a time. Choices with the same label move together, and each card names its option."""

    kind: ClassVar[str] = "choice"

    label: str
    options: Sequence[Option]
    selected: int = 0


@dataclass(frozen=True)
class Scoped:
    """Blocks whose cards each state what they are of, such as a frequency, unless their titles do."""

    kind: ClassVar[str] = "scoped"

    labels: Sequence[str]
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Column:
    """Blocks that share one place in a section's two columns."""

    kind: ClassVar[str] = "column"

    blocks: Sequence[Block]


@dataclass(frozen=True)
class Section:
    """Its blocks flow into two columns, or one on a phone."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Verdict:
    tone: Tone
    headline: str
    detail: str = ""


@dataclass(frozen=True)
class Line:
    """A word in bold, such as "Model", and a sentence on it."""

    lead: str
    text: str
    section: str = ""  # the title of one to link to


@dataclass(frozen=True)
class Page:
    """`genre` says what sort of page it is, such as "Design report"."""

    genre: str
    title: str
    subtitle: str
    sections: Sequence[Section]
    verdict: Verdict | None = None
    brief: Sequence[Line] = ()  # under the title
    dock: Snippets | None = None  # it stays at the foot of the window
