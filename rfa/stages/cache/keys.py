"""Cache keys: the content that is read, and the code that reads it. No path, time or layout of text enters one."""

import json
import os
import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

from rfa.base.entry_points import installed_families
from rfa.base.resources import resource_folder
from rfa.formats.results.cache_entry import digest_of

_PACKAGE = Path(__file__).resolve().parents[2]
_LIBRARIES = ("contourpy", "ezdxf", "jinja2", "numba", "numpy", "pydantic", "pyfftw", "scipy", "shapely")


def content_key(kind: str, content: Any) -> str:
    """Return the key of an entry that depends on the code and on `content`, which JSON can hold."""
    record = json.dumps([code_digest(), content], sort_keys=True, default=repr)
    return f"{kind}-{digest_of([record.encode()])}"


@cache
def code_digest() -> str:
    """Return a digest of rfa's source and templates, its plugins' source, and the versions of what it runs on."""
    parts = [f"{sys.version_info[:2]} {sys.platform} {platform.machine()}".encode(), *_library_versions()]
    for root in (_PACKAGE, resource_folder("templates"), *_plugin_roots()):
        parts.extend(_source_parts(root))
    return digest_of(parts)


def _library_versions() -> Iterator[bytes]:
    for name in _LIBRARIES:
        try:
            yield metadata.version(name).encode()
        except metadata.PackageNotFoundError:
            yield b"absent"


def _plugin_roots() -> Iterator[Path]:
    """Yield the top-level package or module of each installed family, without importing it."""
    packages = {point.module.partition(".")[0] for point in installed_families().values()}
    for package in sorted(packages - {"rfa"}):
        found = util.find_spec(package)
        if found is not None:
            places = found.submodule_search_locations or ([found.origin] if found.origin else [])
            yield from map(Path, places)


def _source_parts(root: Path) -> Iterator[bytes]:
    files = [(".", str(root))] if root.is_file() else sorted(_source_files(str(root)))
    for name, path in files:
        yield name.encode(errors="replace")
        yield Path(path).read_bytes()


def _source_files(folder: str, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each file's name below the root, and its path."""
    for entry in list(os.scandir(folder)):
        if entry.name.startswith(".") or entry.name in ("__pycache__", "_data"):
            continue
        if entry.is_dir():
            yield from _source_files(entry.path, f"{prefix}{entry.name}/")
        elif entry.is_file():
            yield prefix + entry.name, entry.path
