"""The expressions of aperture macros: numbers, $1 and the like, + - x / and brackets."""

import re
from collections.abc import Mapping

_TOKEN = re.compile(r"\$\d+|(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?|.")
_DEEPEST = 50


def evaluate(expression: str, variables: Mapping[int, float]) -> float:
    """A variable that was given no value is 0. Raises ValueError for anything else that is not arithmetic."""
    tokens = _TOKEN.findall(expression.upper())[::-1]

    def take(*wanted: str) -> str | None:
        return str(tokens.pop()) if tokens and tokens[-1] in wanted else None

    def total(depth: int) -> float:
        value = product(depth)
        while sign := take("+", "-"):
            value += product(depth) if sign == "+" else -product(depth)
        return value

    def product(depth: int) -> float:
        value = factor(depth)
        while sign := take("X", "/"):
            other = factor(depth)
            if sign == "/" and other == 0:
                raise ValueError(f"{expression[:40]} divides by zero")
            value = value * other if sign == "X" else value / other
        return value

    def factor(depth: int) -> float:
        if not tokens or depth > _DEEPEST:
            raise unreadable
        token = tokens.pop()
        if token in "+-":
            return factor(depth + 1) * (-1 if token == "-" else 1)
        if token == "(":
            value = total(depth + 1)
            if not take(")"):
                raise unreadable
            return value
        if not token[-1].isdecimal() and not (len(token) > 1 and token[-1] == "."):
            raise unreadable
        return variables.get(int(token[1:]), 0.0) if token[0] == "$" else float(token)

    unreadable = ValueError(f"`{expression[:40]}` is not arithmetic")
    value = total(0)
    if tokens:
        raise unreadable
    return value
