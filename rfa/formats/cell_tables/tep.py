"""TICRA's tabulated electrical properties, .tep: one cell's scattering matrix over theta, phi and frequency.

Both kinds are power-normalised, take exp(+jwt), refer the phase to the front face, and run theta fastest.

- A periodic cell has a line `[SFront]` and a line `[SRear]` for each direction. Each holds the reflection and then the
  transmission, as TE to TE, TE to TM, TM to TE and TM to TM. Metal reflects both modes with -1. One of the modes points
  against rfa's, so the cross-polar terms change sign.
- GRASP's older surface has eight lines for each direction, of which the first two are the front's reflection, a row
  for each of E-theta and E-phi. Metal reflects both with +1. It names no frequency.

Phi is taken as the azimuth that the wave comes from, half a turn from rfa's. That matters only for a cell that a half
turn changes, whose two cross-polar terms it exchanges.
"""

import re
from collections.abc import Sequence

import numpy as np

from rfa.base.arrays import Complexes, Floats
from rfa.base.codes.export import TEP_FREQUENCIES, TEP_UNSUPPORTED
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables.series import Label, Series, Term, Variable
from rfa.formats.text.decoding import clean_bytes, quoted
from rfa.formats.text.headings import Part
from rfa.formats.text.number_lines import Counts, NumberLines, read_number_lines
from rfa.formats.text.units import GHZ_PER, RAD_PER, unit_key

EXTENSION = re.compile(r"\.tep$", re.IGNORECASE)

_PERIODIC_TITLE = "[Title] Electrical Properties of Periodic Unit Cell"
_TITLE = re.compile(r"\[title\]\W*electrical\W+properties|ticra-el_prop-v1", re.IGNORECASE)
_SIDE = re.compile(rb"\[S(Front|Rear)\]", re.IGNORECASE)
_KEYWORD = re.compile(r"\W*?\[(\w+)\](.*)")
_UNIT = re.compile(r"(.*)\[(\w+)\]\W*")
_OWN_NAME = re.compile(r"(?<!\w)(?:size|state)_\w+")  # as `rfa export` gives it
_SETTING_IN_NAME = re.compile(r"([a-z]\w*?)_(m?[0-9]+(?:p[0-9]+)?)(mm|um|deg)?(?:_|$)")
_TITLE_BYTES = 2000
_MODES = ("tm", "te")
_CROSS_SIGNS = np.array([[1, -1], [-1, 1]])
_MOST_TRANSMITTED = 0.1  # of the power, at the median


def looks_like_tep(data: bytes) -> bool:
    return bool(_TITLE.search(data[:_TITLE_BYTES].replace(b"\0", b"").decode(errors="ignore")))


def read_tep(data: bytes, file: str) -> list[Series]:
    """Return the front's reflection. The file does not hold the cell's size, unless rfa wrote that in its `[Name]`."""
    data = clean_bytes(data, file)
    sides = [side.lower() for side in _SIDE.findall(data)]
    lines = read_number_lines(_SIDE.sub(b"", data), file)
    title = next((index for index in sorted(lines.text) if _TITLE.search(lines.text[index])), None)
    if title is None:
        raise lines.error(0, "the title of a .tep file is not on a line of its own")
    if "ticra-el_prop" in lines.text[title].lower():
        return _read_surface(lines, title)
    found = _read_periodic(lines, title)
    if sides != [b"front", b"rear"] * len(found[0].values):
        raise lines.error(title, "the lines of numbers do not begin with [SFront] and [SRear] by turns")
    return found


def write_tep(
    name: str, ghz: Sequence[float], theta_deg: Sequence[float], phi_deg: Sequence[float], modes: Complexes
) -> bytes:
    """Return a periodic cell on a solid ground, from the (F, P, T, 2, 2) reflections of rfa's (TM, TE) modes.

    The angles rise in even steps, and `phi_deg` is the file's.
    """
    ranges = " ".join(f"{axis[0]:.6f} {axis[-1]:.6f} {len(axis)}" for axis in (theta_deg, phi_deg))
    lines = [_PERIODIC_TITLE, "[Version] 1.0.0", f"[Name] {name}", "[Class] periodic_unit_cell"]
    lines += [f"[Frequencies] {len(ghz)}", "[ParameterSweeps] 0", f"[IncidenceAngles] {ranges} [deg]", ""]
    rear = _line("[SRear]", -np.eye(2, dtype=complex))
    for number, (each_ghz, matrices) in enumerate(zip(ghz, _as_periodic(modes), strict=True), start=1):
        lines.append(f"[Frequency] {number} {each_ghz:.8f} [GHz]")
        for matrix in matrices.reshape(-1, 2, 2):
            lines += [_line("[SFront]", matrix), rear]
    return "\n".join([*lines, ""]).encode()


def _line(side: str, reflection: Complexes) -> str:
    numbers = np.concatenate([reflection.ravel(), np.zeros(4)]).view(float)
    return side + "".join(f" {number:z11.8f}" for number in numbers.tolist())


def _as_periodic(matrices: Complexes) -> Complexes:
    """From (out, in) of (TM, TE) to the file's (in, out) of (TE, TM), or back."""
    return np.asarray(matrices[..., ::-1, ::-1].swapaxes(-1, -2) * _CROSS_SIGNS)


def _read_periodic(lines: NumberLines, title: int) -> list[Series]:
    header, index = _header(lines, title + 1)
    if _numbers(lines, header, "ParameterSweeps", 1) != [0]:
        message = "the file sweeps a parameter of the cell, and rfa reads a file for each size"
        hint = "export each size apart, with a name such as patch_4.5mm.tep, and name their folder"
        line = lines.line_number(header["parametersweeps"])
        raise RfaError(TEP_UNSUPPORTED(message, hint, file=lines.file, line=line))
    theta_deg, phi_deg = _incidences(lines, header)
    count = lines.whole(_numbers(lines, header, "Frequencies", 1)[0], header["frequencies"], "[Frequencies]")
    blocks, ghz, first_rows = [], [], []
    for number in range(1, count + 1):
        if _keyword(lines, index) != "frequency":
            raise lines.error(index, f"expected [Frequency] {number} of {count} here")
        ghz.append(_numbers(lines, {"frequency": index}, "Frequency", 2)[1] * _scale(lines, index, GHZ_PER))
        if not ghz[-1] > 0:
            raise lines.error(index, "the frequency is not positive")
        blocks.append(lines.block(index + 1, 2 * len(theta_deg), 16, "the scattering matrices")[::2])
        first_rows.append(lines.line[index + 1 : index + 1 + 2 * len(theta_deg) : 2])
        index += 1 + 2 * len(theta_deg)
    _refuse_more_numbers(lines, index)
    values = np.concatenate(blocks).view(complex)
    variables = _settings_in_name(lines.text[header["name"]]) if "name" in header else []
    variables.append(Variable("frequency", np.repeat(ghz, len(theta_deg)), "ghz"))
    variables += _directions(np.tile(theta_deg, count), np.tile(phi_deg, count))
    _refuse_transparent(lines, values[:, 4:])
    return _series(_as_periodic(values[:, :4].reshape(-1, 2, 2)), variables, lines.file, np.concatenate(first_rows))


def _header(lines: NumberLines, index: int) -> tuple[dict[str, int], int]:
    """Return the index of each keyword's line, and that of the first frequency."""
    header = {}
    while index in lines.text and _keyword(lines, index) != "frequency":
        header[_keyword(lines, index)] = index
        index += 1
    return header, index


def _keyword(lines: NumberLines, index: int) -> str:
    found = _KEYWORD.fullmatch(lines.text.get(index, "")[:500])
    return found[1].lower() if found else ""


def _numbers(lines: NumberLines, header: dict[str, int], keyword: str, count: int) -> list[float]:
    if keyword.lower() not in header:
        raise lines.error(min(header.values(), default=0), f"the header has no line [{keyword}]")
    index = header[keyword.lower()]
    between = lines.text[index].partition("]")[2].partition("[")[0]
    numbers = read_number_lines(f"{between}\n".encode(), lines.file).values.tolist() if between.strip() else []
    if len(numbers) != count:
        raise lines.error(index, f"[{keyword}] needs {count} number{'s' * (count > 1)}, not {quoted(between.strip())}")
    return [float(number) for number in numbers]


def _scale(lines: NumberLines, index: int, units: dict[str, float]) -> float:
    found = _UNIT.fullmatch(lines.text[index].partition("]")[2][:500])
    if found is None or unit_key(found[2]) not in units:
        raise lines.error(index, f"the line does not end with a unit in brackets, one of {', '.join(units)}")
    return units[unit_key(found[2])]


def _incidences(lines: NumberLines, header: dict[str, int]) -> tuple[Floats, Floats]:
    """Return the theta and phi of each direction, in degrees."""
    numbers = _numbers(lines, header, "IncidenceAngles", 6)
    index = header["incidenceangles"]
    degrees = np.degrees(_scale(lines, index, RAD_PER))
    thetas, phis = (lines.whole(numbers[at], index, "the number of angles") for at in (2, 5))
    _refuse_too_few_lines(lines, 2 * thetas * phis)
    theta_deg, phi_deg = np.linspace(*numbers[0:2], thetas) * degrees, np.linspace(*numbers[3:5], phis) * degrees  # type: ignore[call-overload]
    return np.tile(theta_deg, phis), np.repeat(phi_deg, thetas)


def _read_surface(lines: NumberLines, title: int) -> list[Series]:
    index = title + 1 + (lines.width(title + 1) != 3)  # past a line of free text, unless that is blank
    theta_count, phi_count, widest_deg = lines.row(index, 3, "the counts of theta and phi, and the largest theta")
    thetas, phis = (lines.whole(count, index, "the number of angles") for count in (theta_count, phi_count))
    _refuse_too_few_lines(lines, 8 * thetas * phis)
    values = lines.block(index + 1, 8 * thetas * phis, 4, "the coefficients").view(complex).reshape(-1, 16)
    end = index + 1 + 8 * thetas * phis
    if 3 in (lines.width(end), lines.width(end + 1)):
        message = "a second table starts here, and this kind of .tep file does not say which frequency each is for"
        hint = "save each frequency apart, with a name such as patch_4.5mm_10GHz.tep"
        raise RfaError(TEP_FREQUENCIES(message, hint, file=lines.file, line=lines.line_number(end)))
    _refuse_more_numbers(lines, end)
    _refuse_transparent(lines, values[:, 4:8])
    theta_deg, phi_deg = np.linspace(0, widest_deg, thetas), np.arange(phis) * 360 / phis
    variables = _directions(np.tile(theta_deg, phis), np.repeat(phi_deg, thetas))
    return _series(-values[:, :4].reshape(-1, 2, 2), variables, lines.file, lines.line[index + 1 : end : 8])


def _refuse_too_few_lines(lines: NumberLines, needed: int) -> None:
    if needed > len(lines):
        message = f"the file has {len(lines):,} lines, and its angles need {needed:,}"
        raise lines.error(len(lines), message, "it is cut short: export or copy it again")


def _refuse_more_numbers(lines: NumberLines, index: int) -> None:
    if lines.count[index:].any():
        raise lines.error(index, "the file goes on after the last direction that its counts promise")


def _refuse_transparent(lines: NumberLines, transmission: Complexes) -> None:
    share = float(np.median((np.abs(transmission.clip(-1e3, 1e3)) ** 2).sum(axis=1)) / 2)
    if share > _MOST_TRANSMITTED:
        message = f"the cell lets {100 * share:.0f} % of the power through, so it has no ground"
        raise RfaError(
            TEP_UNSUPPORTED(message, "solve it with a conducting plane at its rear", file=lines.file, line=1)
        )


def _settings_in_name(text: str) -> list[Variable]:
    name = _OWN_NAME.search(text[:500])
    found = _SETTING_IN_NAME.findall(name[0]) if name else []
    return [Variable(key, float(number.replace("p", ".").replace("m", "-")), unit) for key, number, unit in found]


def _directions(theta_deg: Floats, phi_deg: Floats) -> list[Variable]:
    return [Variable("theta", theta_deg, "deg"), Variable("phi", (phi_deg + 180) % 360, "deg")]


def _series(modes: Complexes, variables: list[Variable], file: str, lines: Counts) -> list[Series]:
    """Return the parts of (n, 2, 2) reflections of (TM, TE), without grazing incidence, which meets no cell."""
    kept = np.abs(next(variable.values for variable in variables if variable.name == "theta")) < 90
    settings = tuple(
        Variable(each.name, each.values[kept], each.unit) if isinstance(each.values, np.ndarray) else each
        for each in variables
    )
    found = []
    for row, out in enumerate(_MODES):
        for column, into in enumerate(_MODES):
            entry, term = modes[kept, row, column], Term("te-tm", (out, 0), (into, 0))
            parts: dict[Part, Floats] = {"re": entry.real, "im": entry.imag}
            for part, values in parts.items():
                found.append(Series(f"{out}_{into}_{part}", Label(term, part, ""), values, settings, file, lines[kept]))
    return found
