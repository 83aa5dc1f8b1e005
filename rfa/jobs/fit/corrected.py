"""The spec of a second board: the user's own, with the laminate, the etch and the feed as the first board had them."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rfa.analysis.fit.board import OVER_ETCH, materials
from rfa.analysis.fit.outcome import Outcome
from rfa.base.codes.fit import CORRECTION_FAILS
from rfa.base.diagnostics import Diagnostic
from rfa.base.limits import MAX_SPEC_BYTES
from rfa.formats.results.fit_files import Corrected
from rfa.formats.text.decoding import decode, portable_path
from rfa.formats.text.spec_editing import json_with, toml_with
from rfa.jobs.fit.problem import Measured, Posed, drawn_peak_deg
from rfa.jobs.fit.second_board import SecondBoard, tried
from rfa.jobs.inputs import read_file
from rfa.jobs.loading import LoadedSpec
from rfa.resolve.feeds import feed_in_full
from rfa.spec.parts import file_references
from rfa.spec.source import Source, data_source
from rfa.stages.cache.store import Store

Edits = dict[str, Any]  # by dotted key; None removes it

_HEADER = (
    "# Corrected by rfa fit, for a second board of the same laminate, from the same process, under the same feed.\n"
    "# What the first board's spec had is left as comments.\n"
)
_SHORT_DB = 0.2
_DERIVED_FEED_KEYS = ("f_over_d", "offset_deg", "offset_phi_deg", "edge_taper_db")


def corrected_spec(loaded: LoadedSpec, posed: Posed, outcome: Outcome, folder: Path, store: Store) -> Corrected:
    """The spec's paths are made to hold from `folder`."""
    source, values = loaded.source, {each.name: each.value for each in outcome.estimates}
    fitted = {**_board_edits(loaded, posed, values), **_feed_edits(loaded, posed, values)}
    edits = fitted | _second_board_edits(loaded, posed, fitted)
    second = tried(
        replace(source, data=_edited(source.data, edits)), posed, store, solves_whole=not outcome.is_periodic
    )
    if second.offset_deg is not None:
        for each in (fitted, edits):
            each["synthesis.phase_offset_deg"] = second.offset_deg
    findings = tuple(_problems(second, posed))

    references = {key: path for key, path in file_references(loaded.spec).items() if _has(source.data, key)}
    moved = _edited(source.data, {key: _seen_from(folder, source, path) for key, path in references.items()})
    if "layout" not in source.places:  # it was given beside the spec
        del moved["layout"]
    data = _edited(moved, edits)
    text = decode(read_file(source.path, MAX_SPEC_BYTES), str(source.path)) if source.is_text else ""
    if source.path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return Corrected("corrected.json", json_with(data), fitted, second.gains_dbi, findings)
    text = toml_with(toml_with(text, moved), data, keeps_old_lines=True)
    return Corrected("corrected.toml", _HEADER + text, fitted, second.gains_dbi, findings)


def _board_edits(loaded: LoadedSpec, posed: Posed, values: Mapping[str, float]) -> Edits:
    design = posed.problem.uses[0].design
    edits: Edits = {}
    for material in materials(design) if design else ():
        for name, key in ((material.permittivity, "permittivity"), (material.thickness, "thickness_mm")):
            if name in values:
                edits |= {f"stack.{place}.{key}": float(f"{values[name]:.5g}") for place in material.places}
    if OVER_ETCH in values:
        spec = loaded.spec
        in_artwork_mm = spec.layout.etch_compensation_mm if spec.layout else None
        first_mm = spec.fabrication.etch_compensation_mm if in_artwork_mm is None else in_artwork_mm
        edits["fabrication.etch_compensation_mm"] = round(first_mm + values[OVER_ETCH], 4) + 0.0
    return edits


def _feed_edits(loaded: LoadedSpec, posed: Posed, values: Mapping[str, float]) -> Edits:
    """A feed that was stated by its proportions is stated in full, or moving it would change the horn."""
    edits: Edits = {}
    for channel in posed.channels:
        names = channel.use.feed.position
        if channel.spec.feed.model == "plane-wave" or not any(name in values for name in names):
            continue
        full = feed_in_full(channel.spec, loaded.files)
        assert full.position_mm is not None
        position_mm = [values.get(name, drawn_mm) for name, drawn_mm in zip(names, full.position_mm, strict=True)]
        keys: Edits = {"position_mm": [round(each, 2) + 0.0 for each in position_mm]}
        if full.edge_taper_db is not None and (of_beam := channel.spec.feed.key_set_by_taper) != "f_over_d":
            keys[of_beam] = getattr(full, of_beam)
        keys |= dict.fromkeys(_DERIVED_FEED_KEYS)
        edits |= {f"{table}.{key}": value for table in _tables_of_feed(loaded, channel) for key, value in keys.items()}
    return {key: value for key, value in edits.items() if value is not None or _has(loaded.source.data, key)}


def _tables_of_feed(loaded: LoadedSpec, channel: Measured) -> list[str]:
    spec, feed = loaded.spec, channel.spec.feed
    tables = [f"channels.{index}.feed" for index, each in enumerate(spec.channels) if each.feed == feed]
    return [*tables, *(["feed"] if "feed" in loaded.source.data and spec.feed == feed else [])]


def _second_board_edits(loaded: LoadedSpec, posed: Posed, fitted: Edits) -> Edits:
    """It is designed anew, has not been measured, and must not be built into the first one's folder."""
    spec = loaded.spec
    edits: Edits = {"name": f"{spec.name}-corrected", "layout": None}
    edits["output.measured" if len(loaded.source.data["output"]) > 1 else "output"] = None
    if spec.beam is None and spec.codebook is None and not spec.channels:
        theta_deg, phi_deg = drawn_peak_deg(posed.problem.uses[0], 0)
        edits["beam"] = {"kind": "pencil", "theta_deg": round(theta_deg, 1), "phi_deg": round(phi_deg, 1) + 0.0}
    if any(key.startswith("stack.") for key in fitted):
        nominal = ", ".join(
            f"{layer.thickness_mm:g} mm of permittivity {layer.dielectric[0]:g}" for layer in spec.stack
        )
        note = f"The stack's figures are as measured on {spec.name}. Use the same laminate: nominally {nominal}."
        edits["fabrication.note"] = f"{spec.fabrication.note} {note}".strip()
    return edits


def _problems(second: SecondBoard, posed: Posed) -> Iterator[Diagnostic]:
    if getattr(posed.channels[0].spec.element, "table", None) is not None:
        message = "the corrected spec still has the first board's cell table, which ignores the fitted laminate"
        yield CORRECTION_FAILS(message, "simulate the cell again with the fitted stack", key="element.table")
    for error in second.errors:
        yield CORRECTION_FAILS(f"the corrected spec does not build: {error.message}", error.hint, key=error.key)
    if second.gains_dbi and (short_db := second.gains_dbi[0] - second.gains_dbi[1]) > _SHORT_DB:
        message = (
            f"with this laminate and feed, the second board is still {short_db:.2f} dB short of the first's design"
        )
        hint = 'put the feed back, or let the copper be optimised with synthesis.optimize_model = "whole-board"'
        yield CORRECTION_FAILS(message, hint, key="synthesis")


def _edited(data: Mapping[str, Any], edits: Edits) -> dict[str, Any]:
    return data_source(copy.deepcopy(data), Path(), edits).data


def _has(data: Any, key: str) -> bool:
    for name in key.split("."):
        if isinstance(data, list):
            data = dict(zip(map(str, range(len(data))), data, strict=True))
        if not isinstance(data, dict) or name not in data:
            return False
        data = data[name]
    return True


def _seen_from(folder: Path, source: Source, reference: str) -> str:
    path = Path(portable_path(reference))
    if path.is_absolute():
        return reference
    target = os.path.realpath(source.path.parent / path)
    try:
        return os.path.relpath(target, os.path.realpath(folder)).replace(os.sep, "/")
    except ValueError:  # another drive
        return target
