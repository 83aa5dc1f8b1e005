"""The numbered entities of a STEP file, and how it spells numbers and text."""

from collections.abc import Iterable, Sequence

from rfa.formats.solvers.model import plain_number

Vector = Sequence[float]

UP, ALONG_X = (0.0, 0.0, 1.0), (1.0, 0.0, 0.0)


class Entities:
    """Each method returns a reference, such as `#12`."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._shared: dict[str, str] = {}

    def add(self, entity: str) -> str:
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity};\n")
        return reference

    def shared(self, entity: str) -> str:
        """Write an entity only once. Geometry may be shared, and topology may not."""
        if entity not in self._shared:
            self._shared[entity] = self.add(entity)
        return self._shared[entity]

    def point(self, at: Vector) -> str:
        return self.shared(f"CARTESIAN_POINT('',({','.join(map(real, at))}))")

    def direction(self, along: Vector) -> str:
        length = sum(part * part for part in along) ** 0.5
        return self.shared(f"DIRECTION('',({','.join(real(part / length, 12) for part in along)}))")

    def vector(self, along: Vector) -> str:
        return self.shared(f"VECTOR('',{self.direction(along)},1.)")

    def placement(self, origin: Vector, z_axis: Vector = UP, x_axis: Vector = ALONG_X) -> str:
        axes = f"{self.direction(z_axis)},{self.direction(x_axis)}"
        return self.shared(f"AXIS2_PLACEMENT_3D('',{self.point(origin)},{axes})")


def real(value: float, digits: int = 9) -> str:
    text = plain_number(value, digits)
    return text if "." in text else f"{text}."


def logical(value: bool) -> str:
    return ".T." if value else ".F."


def listed(references: Iterable[str]) -> str:
    return f"({','.join(references)})"


def string(text: str) -> str:
    return f"'{''.join(map(_character, text))}'"


def _character(letter: str) -> str:
    if letter in "'\\":
        return letter * 2
    if " " <= letter <= "~":
        return letter
    code = ord(letter)
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"
