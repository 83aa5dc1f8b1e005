"""The platings that `fabrication.finish` can name. The values are typical; docs/reference/laminates.md lists them.

The conductivities are typical too, and electroless nickel is taken as non-magnetic.
"""

import re

from rfa.cell.copper.foil import Coat

_GOLD_S_PER_M = 4.1e7
_NICKEL = Coat(1.4e6, 4.5)  # electroless, whose phosphorus makes it resistive and all but non-magnetic
_PALLADIUM = Coat(9.3e6, 0.1)
_GOLD = Coat(_GOLD_S_PER_M, 0.075)
_DENIED = re.compile(r"\b(no|not|without) (nickel|ni|enig|gold|hasl|lead)\b|\b(nickel|ni|lead) free\b")

# The first that matches counts. Electroplated nickel is magnetic, by an amount that no table can give.
_FINISHES: tuple[tuple[str, tuple[Coat, ...] | None], ...] = (
    (r"hard gold|soft gold|(electrolytic|electroplated) (nickel|ni|gold)", None),
    (r"enepig|enipig|ni pd au|nickel.*palladium", (_NICKEL, _PALLADIUM, _GOLD)),
    (r"enig|nickel|ni ?au", (_NICKEL, _GOLD)),
    (r"epig|epag|palladium", (_PALLADIUM, _GOLD)),
    (r"isig", (Coat(6.1e7, 0.2), _GOLD)),
    (r"dig|direct (immersion )?gold", (Coat(_GOLD_S_PER_M, 0.2),)),
    (r"(immersion|chemical) gold", (_NICKEL, _GOLD)),  # what board houses call ENIG
    (r"silver|(i|im|imm)? ?ag", (Coat(6.1e7, 0.2),)),
    (r"hasl|hal|hot air", (Coat(7e6, 10.0),)),
    (r"tin|(i|im|imm)? ?sn", (Coat(8.7e6, 1.0),)),
    (r"osp|organic|bare|none|no finish|unplated|^copper$", ()),
)


def finish_coats(finish: str) -> tuple[Coat, ...] | None:
    """Return the plating from the copper outward, or None if the words name none that is known."""
    words = " ".join(re.findall(r"[a-z]+", finish.lower()))
    stated = _DENIED.sub(" ", words)
    if not words:
        return None if finish.strip() else ()
    coats = next((coats for pattern, coats in _FINISHES if re.search(rf"\b(?:{pattern})\b", stated)), None)
    if coats and re.search(r"\b(no|without) (nickel|ni)\b|\b(nickel|ni) free\b", words):
        return tuple(coat for coat in coats if coat != _NICKEL)
    return coats
