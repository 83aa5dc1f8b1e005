"""The frequencies that a build analyses."""

from collections.abc import Iterable

from rfa.spec.models.frequency import Frequency

_DECIMALS = 9  # frequencies within 1 Hz are the same one


def merged_ghz(frequency: Frequency, *others: Iterable[float] | None) -> tuple[float, ...]:
    """Return the band, the design frequency and the others, rising and each once.

    A frequency that the spec states is kept exactly, so that it can be found with `==`.
    """
    merged = {round(ghz, _DECIMALS): round(ghz, _DECIMALS) for ghz in frequency.band_points_ghz}
    stated = [ghz for group in others for ghz in group or ()]
    for ghz in (*stated, frequency.design_ghz):
        merged[round(ghz, _DECIMALS)] = ghz
    return tuple(sorted(merged.values()))
