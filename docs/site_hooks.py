"""MkDocs hooks. Pages link as they lie in the repository, so the site takes in whatever they link to outside docs/."""

import json
import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[1]
_LINK = re.compile(r"(?<=\]\()(?!https?:|#)[^)#]+")
_FILE_WORKER = """\
if (location.protocol === "file:") {
  const source = URL.createObjectURL(new Blob([%s]));
  window.Worker = class extends Worker { constructor() { super(source); } };
}
"""


def _site_path(path: str) -> str:
    """Return where a path from the repository's root lies in the site. A browser shows .txt, and downloads the rest."""
    if path == "README.md":
        return "index.md"
    is_plain_text = Path(path).suffix in ("", ".toml", ".py")
    return path.removeprefix("docs/") + (".txt" if is_plain_text else "")


def _from_root(page: Path, link: str) -> str:
    return (page.parent / link).resolve().relative_to(ROOT).as_posix()


def on_files(files, config):
    waiting = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    outside = {"README.md"}
    while waiting:
        page = waiting.pop()
        for path in (_from_root(page, link) for link in _LINK.findall(page.read_text("utf-8"))):
            if not path.startswith("docs/") and path not in outside and (ROOT / path).is_file():
                outside.add(path)
                if path.endswith(".md"):
                    waiting.append(ROOT / path)
    for path in sorted(outside):
        source = str(ROOT / path)
        files.append(File.generated(config, _site_path(path), abs_src_path=source, inclusion=InclusionLevel.NOT_IN_NAV))
    return files


def on_page_markdown(markdown, page, **_):
    source, folder = Path(page.file.abs_src_path), posixpath.dirname(page.file.src_uri)
    return _LINK.sub(lambda link: posixpath.relpath(_site_path(_from_root(source, link[0])), folder or "."), markdown)


def on_post_build(config):
    """A page opened from disk may not load a worker from a file, so give it the search worker as text."""
    assets = Path(config.site_dir) / "assets"
    (worker,) = assets.glob("javascripts/workers/search*.js")
    (assets / "iframe-worker.js").write_text(_FILE_WORKER % json.dumps(worker.read_text("utf-8")), encoding="utf-8")
