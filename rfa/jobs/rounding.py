"""Round numbers, for the specs that rfa writes."""


def significant(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
