"""Keys of the file that no longer apply: `--set` chose something else, or the family is `ideal`."""

import copy
from collections.abc import Iterator
from typing import Any

from rfa.base.codes.elements import STACK_UNUSED
from rfa.base.codes.spec import KEYS_SUPERSEDED
from rfa.base.diagnostics import Diagnostic
from rfa.spec.annotations import selected_table, selector, tables_of
from rfa.spec.models.spec import Spec
from rfa.spec.source import Source

# By table, the two ways to say one thing.
_EITHER_OR: dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]] = {
    "aperture": [(("cells",), ("size_mm",))],
    "stack": [(("material",), ("permittivity", "loss_tangent"))],
    "element": [(("width_mm",), ("width_ratio",)), (("gap_mm",), ("gap_ratio",)), (("file",), ("polygons",))],
    "feed": [
        (("q",), ("q_e", "q_h")),
        (("q",), ("q_x", "q_y")),
        (("q_e", "q_h"), ("q_x", "q_y")),
        (("gain_dbi",), ("aperture_mm", "length_mm")),
        (("position_mm",), ("f_over_d", "offset_deg", "offset_phi_deg")),
        (("f_over_d",), ("position_mm",)),
    ],
}
_OF_A_FEEDS_BEAM = frozenset({"q", "q_e", "q_h", "q_x", "q_y", "gain_dbi", "aperture_mm", "length_mm"})
_OF_ANY_COPPER = ("size_mm", "solver", "layers", "copper", "roughness_um")


def without_superseded(source: Source) -> tuple[dict[str, Any], list[Diagnostic]]:
    """Return the spec's data without those keys, and a finding for each table that lost some."""
    data = copy.deepcopy(source.data)
    findings = []
    for key, table in _tables(data):
        was_set = {name for name in table if f"{key}.{name}" in source.overridden}
        stale = {*_of_other_kinds(_own_name(key), table, was_set), *_said_otherwise(_own_name(key), was_set)}
        stale |= _beside_taper(table, was_set) if _own_name(key) == "feed" else set()
        stale -= was_set
        if names := _remove(table, stale):
            message = f"--set replaces {', '.join(names)} in [{key}]"
            findings.append(KEYS_SUPERSEDED(message, "this run leaves out what the file says there", key=key))
        if key == "element" and table.get("family") == "ideal" and (names := _remove(table, set(_OF_ANY_COPPER))):
            message = f"ideal phase shifters ignore {', '.join(names)}"
            findings.append(STACK_UNUSED(message, "they have no copper", key=f"element.{names[0]}"))
    return data, findings


def _tables(data: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, value in data.items():
        if isinstance(value, dict):
            yield name, value
        elif isinstance(value, list):
            for index, item in enumerate(value):
                if isinstance(item, dict):
                    yield f"{name}.{index}", item
                    inner = item.items() if name == "channels" else ()
                    yield from ((f"{name}.{index}.{key}", table) for key, table in inner if isinstance(table, dict))


def _own_name(key: str) -> str:
    """A channel's table has the keys of the spec's own."""
    return key.split(".", 2)[-1] if key.startswith("channels.") else key


def _of_other_kinds(key: str, table: dict[str, Any], was_set: set[str]) -> set[str]:
    """If the table's family, model or kind was set, return the keys that only the other ones take."""
    kinds = tables_of(Spec.model_fields[key].annotation) if key in Spec.model_fields else []
    chosen = selected_table(kinds, table)
    if chosen is None or selector(kinds) not in was_set:
        return set()
    return {name for kind in kinds for name in kind.model_fields} - set(chosen.model_fields)


def _said_otherwise(key: str, was_set: set[str]) -> Iterator[str]:
    for one, other in _EITHER_OR.get(key.partition(".")[0], []):
        if was_set.issuperset(one):
            yield from other
        elif was_set.issuperset(other):
            yield from one


def _beside_taper(feed: dict[str, Any], was_set: set[str]) -> set[str]:
    """At a given distance, a feed's beam and its edge taper each set the other."""
    if not {"position_mm", "f_over_d"} & set(feed):
        return set()
    if "edge_taper_db" in was_set:
        return set(_OF_A_FEEDS_BEAM)
    gives_beam = was_set & _OF_A_FEEDS_BEAM
    gives_distance = was_set & {"position_mm", "f_over_d"} and (_OF_A_FEEDS_BEAM | {"file"}) & set(feed)
    return {"edge_taper_db"} if gives_beam or gives_distance else set()


def _remove(table: dict[str, Any], names: set[str]) -> list[str]:
    present = [name for name in table if name in names]
    for name in present:
        del table[name]
    return present
