"""A page as one HTML file that needs no network."""

import re
from collections.abc import Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path
from urllib.parse import quote

import jinja2
from jinja2.bccache import Bucket

from rfa.base.resources import resource_folder
from rfa.base.version import VERSION
from rfa.report.widgets.blocks import Block, Page
from rfa.report.widgets.paths import FURTHEST, SIDE
from rfa.report.widgets.scales import Scale

_COMMENT_OR_INDENT = re.compile(r"^\s*(?://.*\n|/\*.*\*/\n)?", re.MULTILINE)

_scope: ContextVar[tuple[str, ...]] = ContextVar("scope", default=())  # what the block being drawn is of
_pictures: ContextVar[dict[str, str]] = ContextVar("pictures")  # the id of each that the page holds so far


def render_page(page: Page) -> bytes:
    token = _pictures.set({})
    try:
        html = _environment().get_template("page.html.j2").render(page=page)
    finally:
        _pictures.reset(token)
    return html.encode(errors="replace")  # a JSON spec can spell half a surrogate pair


def _block_html(block: Block, labels: Sequence[str] = ()) -> str:
    """The block and those inside it are of these `labels`, and of the labels of those outside it."""
    token = _scope.set((*_scope.get(), *labels))
    try:
        return _environment().get_template(f"blocks/{block.kind}.html.j2").render(block=block)
    finally:
        _scope.reset(token)


def _scope_beyond(title: str) -> str:
    """Return the labels of the block being drawn that its title does not state."""
    unstated = (label for label in _scope.get() if not re.search(rf"(?<![\w.]){re.escape(label)}(?!\w)", title))
    return " · ".join(dict.fromkeys(unstated))


def _picture_id(url: str) -> tuple[str, bool]:
    """Return a picture's id, and whether the page does not hold it yet."""
    pictures = _pictures.get()
    is_new = url not in pictures
    return pictures.setdefault(url, f"picture-{len(pictures)}"), is_new


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Compiling the templates takes longer than filling them, so they are kept beside Python's own bytecode."""

    def __init__(self) -> None:
        folder = Path(cache_from_source(__file__)).parent
        super().__init__(str(folder), f"template-{VERSION}-{jinja2.__version__}-%s.pyc")

    def load_bytecode(self, bucket: Bucket) -> None:
        try:
            super().load_bytecode(bucket)
        except Exception:  # whatever spoilt the file, the template is compiled again
            bucket.reset()

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):  # the installation may be read-only
            Path(self.directory).mkdir(parents=True, exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _asset(name: str) -> str:
    """Return a style sheet or a script, without its indents and its lines of comment."""
    text = (resource_folder("templates") / "page" / name).read_text(encoding="utf-8")
    return _COMMENT_OR_INDENT.sub("", text)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource_folder("templates") / "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=_CompiledTemplates(),
    )
    environment.globals.update(version=VERSION, SIDE=SIDE, FURTHEST=FURTHEST, Scale=Scale, asset=_asset, quote=quote)
    environment.globals.update(block_html=_block_html, scope_beyond=_scope_beyond, picture_id=_picture_id)
    return environment
