"""From `[feed]` with `model = "file"` to a feed: which of the file's patterns serve which frequencies."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from rfa.antenna.sources.tabulated.feed import PatternFeed
from rfa.antenna.sources.tabulated.grid import PatternGrid
from rfa.antenna.sources.tabulated.setup import pattern_feed
from rfa.antenna.sources.tabulated.use import PatternUse
from rfa.base.codes import files as codes
from rfa.base.diagnostics import Diagnostic, RfaError
from rfa.formats.patterns.read import read_pattern
from rfa.resolve.named_files import one_file
from rfa.spec.models.feed_file import FileFeed

_NEAR = 0.005  # frequencies this close, as a ratio, are the same
_FURTHEST = 1.25  # the most by which the design frequency may differ from a pattern's


def file_feed(
    feed: FileFeed, files: Mapping[str, bytes], ghz: Iterable[float], design_ghz: float, *, keeps_hand: bool = False
) -> tuple[PatternFeed, tuple[Diagnostic, ...]]:
    """Return the feed for the frequencies `ghz`, and what was assumed to make it."""
    data = one_file(files, feed.file, "feed.file")
    content = read_pattern(data, feed.file, feed.copolar_axis, feed.time_convention)
    grids = _labelled(list(content.grids), feed)
    wanted = sorted(float(value) for value in ghz)
    if feed.pattern is not None:
        chosen = {grids[0].ghz or design_ghz: grids[0]}
        findings: list[Diagnostic] = []
    else:
        chosen, findings = _by_frequency(grids, feed, wanted, design_ghz)
    assert feed.position_mm is not None
    use = PatternUse(
        feed.file, feed.polarization, feed.position_mm[2], feed.boresight, feed.directivity_dbi, keeps_hand
    )
    model, found = pattern_feed(chosen, design_ghz, use)
    return model, (*content.diagnostics, *findings, *found)


def _labelled(grids: list[PatternGrid], feed: FileFeed) -> list[PatternGrid]:
    """Return the patterns that the spec allows, with the frequencies that it gives them."""
    if feed.ghz is not None:
        if len(feed.ghz) != len(grids):
            message = f"there are {len(feed.ghz)} frequencies here, but {len(grids)} patterns in {feed.file}"
            raise RfaError(codes.PATTERN_FREQUENCY(message, "give one for each, in the file's order", key="feed.ghz"))
        grids = [replace(grid, ghz=value) for grid, value in zip(grids, feed.ghz, strict=True)]
    if feed.pattern is None:
        return grids
    if feed.pattern > len(grids):
        message = f"there is no pattern {feed.pattern}, as {feed.file} holds {len(grids)}"
        raise RfaError(codes.PATTERN_FREQUENCY(message, "count from 1", key="feed.pattern"))
    return [grids[feed.pattern - 1]]


def _by_frequency(
    grids: list[PatternGrid], feed: FileFeed, wanted: list[float], design_ghz: float
) -> tuple[dict[float, PatternGrid], list[Diagnostic]]:
    """Return the patterns on either side of each wanted frequency."""
    if len(grids) == 1 and grids[0].ghz is None:
        message = "the file states no frequency; its one pattern is used at every frequency"
        return {design_ghz: grids[0]}, [codes.PATTERN_ASSUMED(message, "", file=feed.file, line=grids[0].line)]
    known: dict[float, PatternGrid] = {}
    for grid in grids:
        if grid.ghz is None:
            message = f"the file holds {len(grids)} patterns, and does not state the frequency of each"
            hint = "list their frequencies in feed.ghz, or choose one with feed.pattern"
            raise RfaError(codes.PATTERN_FREQUENCY(message, hint, file=feed.file, line=grid.line))
        known[grid.ghz] = _fuller(known[grid.ghz], grid, feed.file) if grid.ghz in known else grid

    held = np.array(sorted(known))
    span = f"{held[0]:g} GHz" if len(held) == 1 else f"{held[0]:g} to {held[-1]:g} GHz"
    if not held[0] / _FURTHEST <= design_ghz <= held[-1] * _FURTHEST:
        message = f"the file holds {span}, far from the design frequency of {design_ghz:g} GHz"
        hint = "export the right frequency, or use a pattern as it is with feed.pattern = 1"
        raise RfaError(codes.PATTERN_FREQUENCY(message, hint, file=feed.file, line=grids[0].line))
    places = np.interp(wanted, held, np.arange(len(held)))
    needed = held[np.unique([np.floor(places + 1e-9), np.ceil(places - 1e-9)]).astype(int)]
    outside = [f"{value:g}" for value in wanted if not held[0] * (1 - _NEAR) <= value <= held[-1] * (1 + _NEAR)]
    findings = []
    if outside:
        message = f"the file holds {span}; at {', '.join(outside)} GHz its nearest pattern is used unchanged"
        hint = "export the pattern across the band, as a horn's beam narrows with frequency"
        findings.append(codes.PATTERN_DOUBTFUL(message, hint, file=feed.file, line=grids[0].line))
    return {value: known[value] for value in needed.tolist()}, findings


def _fuller(one: PatternGrid, other: PatternGrid, file: str) -> PatternGrid:
    """Join two requests for other cuts at one frequency, or take the one with more directions."""
    are_whole = one.known is None and other.known is None
    if are_whole and np.array_equal(one.theta_deg, other.theta_deg) and not np.isin(one.phi_deg, other.phi_deg).any():
        phi_deg = np.append(one.phi_deg, other.phi_deg)
        order = np.argsort(phi_deg)
        return replace(one, phi_deg=phi_deg[order], field=np.hstack([one.field, other.field])[:, order])
    if min(one.field.shape[:2]) == min(other.field.shape[:2]) or min(*one.field.shape[:2], *other.field.shape[:2]) > 4:
        message = f"the file holds two patterns at {one.ghz:g} GHz, here and at line {one.line}"
        raise RfaError(codes.PATTERN_FREQUENCY(message, "choose one with feed.pattern", file=file, line=other.line))
    return max(one, other, key=lambda grid: min(grid.field.shape[:2]))
