"""The laminates, films and foams that `material` can name. docs/reference/laminates.md gives their sources."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

_MM_PER_MIL = 0.0254
_MAKERS_AND_BRANDS = re.compile(r"^(rogers|taconic|arlon|agc|evonik)?(rtduroid|duroid|rt|ro(?=\d))?")


@dataclass(frozen=True)
class Laminate:
    name: str
    permittivity: float
    loss_tangent: float
    sold_mil: tuple[float, ...] = ()  # empty where it is cut to order, or no list is known
    in_plies: bool = False  # a bonding film, of which any number of plies may be pressed together
    nominal: bool = False  # the permittivity is the specified one, and circuits on it see more
    aliases: tuple[str, ...] = ()  # other spellings of the same product
    grades: tuple[str, ...] = ()  # products with these values, which are ordered under their own names
    foil_roughness_um: float | None = 2.0  # rms, on the bonded face of its usual foil; None where it is sold unclad

    @property
    def sold_mm(self) -> tuple[float, ...]:
        return tuple(mil * _MM_PER_MIL for mil in self.sold_mil)


LAMINATES = (
    Laminate("RO4003C", 3.55, 0.0027, (8, 12, 16, 20, 32, 60), aliases=("RO4003",), foil_roughness_um=2.8),
    Laminate("RO4350B", 3.66, 0.0037, (4, 6.6, 10, 13.3, 16.6, 20, 30, 60), aliases=("RO4350",), foil_roughness_um=2.8),
    Laminate("RO3003", 3.0, 0.0011, (5, 10, 20, 30, 60)),
    Laminate("RO3006", 6.15, 0.002, (5, 10, 25, 50), nominal=True),
    Laminate("RO3010", 11.2, 0.0022, (5, 10, 25, 50)),
    Laminate("RT/duroid 5880", 2.2, 0.0009, (5, 10, 15, 20, 31, 62, 125)),
    Laminate("RT/duroid 5870", 2.33, 0.0012, (5, 10, 15, 20, 31, 62, 125)),
    Laminate("RT/duroid 6002", 2.94, 0.0012),
    Laminate(
        "RT/duroid 6010LM",
        10.2,
        0.0023,
        (10, 25, 50, 75, 100),
        nominal=True,
        aliases=("6010",),
        grades=("RT/duroid 6010.2LM",),
    ),
    Laminate("TMM4", 4.5, 0.002, nominal=True),
    Laminate("TMM10i", 9.8, 0.002, nominal=True),
    Laminate("25N", 3.38, 0.0025, nominal=True),
    Laminate("DiClad 880", 2.17, 0.0009),
    Laminate("CuClad 217", 2.17, 0.0009),
    Laminate("AD255C", 2.6, 0.0014),
    Laminate("TLY-5", 2.2, 0.0009),
    Laminate("TLY-5A", 2.17, 0.0009),
    Laminate("TLX-8", 2.55, 0.0019),
    Laminate("FR-4", 4.4, 0.015),
    Laminate("RO4450F", 3.52, 0.004, (4,), in_plies=True, foil_roughness_um=None),
    Laminate("RO4450B", 3.54, 0.004, foil_roughness_um=None),
    Laminate("Rohacell 31", 1.05, 0.0005, grades=("Rohacell 31 HF",), foil_roughness_um=None),
    Laminate("Rohacell 51", 1.07, 0.0006, grades=("Rohacell 51 HF",), foil_roughness_um=None),
    Laminate("Rohacell 71", 1.1, 0.0007, grades=("Rohacell 71 HF",), foil_roughness_um=None),
    Laminate("air", 1.0, 0.0, aliases=("vacuum",), foil_roughness_um=None),
)


def _folded(name: str) -> str:
    """Return a name without its case, punctuation, maker and brand: `Rogers RT/duroid 5880` is `5880`."""
    return _MAKERS_AND_BRANDS.sub("", re.sub(r"[^a-z0-9]", "", name.lower()))


_BY_NAME = {
    _folded(name): laminate for laminate in LAMINATES for name in (laminate.name, *laminate.aliases, *laminate.grades)
}


def find_laminate(name: str) -> Laminate | None:
    return _BY_NAME.get(_folded(name))


def full_name(name: str) -> str:
    """Return what to order: the product with its grade, spelt as its maker does. A name that says more is kept."""
    written = " ".join(name.split())
    laminate = find_laminate(name)
    if laminate is None:
        return written
    product = next((grade for grade in laminate.grades if _folded(grade) == _folded(name)), laminate.name)
    return written if product in written else product


@lru_cache(maxsize=64)  # a long stack repeats its mistake
def similar_names(name: str) -> tuple[str, ...]:
    """Return up to three materials that may have been meant, the likeliest first."""
    matches = difflib.get_close_matches(_folded(name)[:100], _BY_NAME, n=3, cutoff=0.65)
    return tuple(dict.fromkeys(_BY_NAME[match].name for match in matches))
