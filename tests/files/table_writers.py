"""Cell sweeps as each tool lays them out, of a resonator whose reflection is known in closed form."""

import numpy as np
from files.pattern_writers import decibels, rows

SIZES = np.arange(2, 11.01, 0.25)
BAND = (9.5, 9.75, 10.0, 10.25, 10.5)  # at resonance a step turns the phase about as far as one of size
FLOQUET = "S(FloquetPort1:{},FloquetPort1:{})"


def resonator(size_mm, ghz=10.0, resonant_mm=7.0):
    """A slightly lossy parallel resonator under exp(+jwt): its phase falls from about 150 degrees through 0."""
    detuning = 4 * (np.asarray(size_mm) * ghz / 10 / resonant_mm - 1) * (1 + np.asarray(size_mm) / 10)
    return (0.98 - 1j * detuning) / (1.02 + 1j * detuning)


def degrees(values):
    return np.angle(values, deg=True)


def grid(*axes):
    return [axis.ravel() for axis in np.meshgrid(*axes, indexing="ij")]


def plain(sizes=SIZES, phase_deg=None, header="size_mm,phase_deg\n"):
    return header + rows(
        sizes, degrees(resonator(sizes)) if phase_deg is None else phase_deg, separator=",", form="%.10g"
    )


def hfss_long(wrappers=("dB", "ang_deg"), term="S(FloquetPort1:1,FloquetPort1:1)", cell=resonator):
    size_mm, ghz = grid(SIZES, BAND)
    value = cell(size_mm, ghz)
    parts = {
        "dB": (decibels(value), ""),
        "mag": (abs(value), ""),
        "re": (value.real, ""),
        "im": (value.imag, ""),
        "ang_deg": (degrees(value), "deg"),
        "cang_deg": (degrees(value) - 720, "deg"),
        "ang_rad": (np.angle(value), "rad"),
    }
    header = '"$L [um]","h [mm]","Freq [MHz]",' + ",".join(f'"{name}({term}) [{parts[name][1]}]"' for name in wrappers)
    return header + "\n" + rows(1e3 * size_mm, 1.5, 1e3 * ghz, *(parts[name][0] for name in wrappers), separator=",")


def hfss_wide(sweeps_size=False):
    swept, others = (SIZES, BAND) if sweeps_size else (np.array(BAND), SIZES)
    setting = "Freq='{}GHz' h='1.5mm'" if sweeps_size else "h='1.5mm' r='{}mm'"
    values = [resonator(swept, other) if sweeps_size else resonator(other, swept) for other in others]
    names = [
        f'"{name} - {setting.format(other)}"' for name in ("dB(S(1,1)) []", "ang_deg(S(1,1)) [deg]") for other in others
    ]
    header = ",".join(['"r [mm]"' if sweeps_size else '"Freq [GHz]"', *names])
    return header + "\n" + rows(swept, *map(decibels, values), *map(degrees, values), separator=",")


def cst(part):
    """Runs from the largest size down, co- and cross-polar blocks together, and one run on another substrate."""
    runs = [(size, 1.5) for size in SIZES[::-1]]
    runs.insert(5, (6.0, 3.0))
    text = ""
    for number, (size, height) in enumerate(runs, start=1):
        for mode, scale in ((2, 1e-4j), (1, 1 if height == 1.5 else -1)):
            value = scale * resonator(size, np.array(BAND))
            text += f"#Parameters = {{theta=0; phi=0; p=12; L={size:g}; h={height:g}; f=10}}\n"
            text += f'#"Frequency / GHz"\t"SZmax({mode}),Zmax(1) ({number}) [{part}]"\n#{"-" * 40}\n'
            text += rows(BAND, degrees(value) if part == "Phase" else decibels(value), separator="\t")
    return text


def cst_aligned(part):
    text = ""
    for size in SIZES:
        value = resonator(size, np.array(BAND))
        text += f"        Frequency / GHz                S1,1 (L={size:g})/{part}\n{'-' * 70}\n"
        text += rows(BAND, decibels(value) if part == "abs,dB" else degrees(value), separator="      ") + "\n"
    return text


def touchstone(matrix, comments="", form="MA", ghz=BAND):
    """Write (frequencies, ports, ports), with the lines that HFSS puts after each row."""
    text = f"! Touchstone file\n{comments}!Data is not renormalized\n# MHZ S {form}\n! Modal data exported\n"
    for frequency, entries in zip(ghz, matrix, strict=True):
        pairs = {"MA": (abs(entries), degrees(entries)), "DB": (decibels(entries), degrees(entries))}
        numbers = np.stack(pairs.get(form, (entries.real, entries.imag)), axis=-1)
        lines = numbers.swapaxes(0, 1).reshape(1, -1) if len(entries) == 2 else numbers.reshape(len(entries), -1)
        text += f"{1e3 * frequency:g} " + rows(*lines.T) + "! Gamma  !  0 209.6\n! Port Impedance376.73 0\n\n"
    return text


def touchstone_folder(comment="! Variables:\n!  h = 1500um\n!  side = {size}mm\n", name="cell_{number}.s1p", form="MA"):
    return {
        "sweep/" + name.format(number=number, size=size): touchstone(
            resonator(size, np.array(BAND))[:, None, None], comment.format(size=size), form
        )
        for number, size in enumerate(SIZES, start=1)
    }


def bars(size_mm, ghz=10.0):
    """The columns of `rfa cell` for a cell whose y resonates at another size."""
    xx, yy = resonator(size_mm, ghz), resonator(size_mm, ghz, 9.0)
    header = "size_mm,ghz,theta_deg,phi_deg,xx_db,xx_deg,xy_db,xy_deg,yx_db,yx_deg,yy_db,yy_deg\n"
    return header + rows(
        size_mm, ghz, 0, 0, decibels(xx), degrees(xx), -120, 0, -120, 0, decibels(yy), degrees(yy), separator=","
    )
