"""Runs the little Visual Basic that rfa's macros and CST's history use, by turning it into Python line by line."""

import re

_TOKEN = re.compile(r'"(?:[^"]|"")*"|\'.*|[\w.]+|<>|\S')
_WORDS = {"&": "+ JOIN +", "\\": "//", "=": "==", "<>": "!=", "Not": "not", "ByVal": "", "vbCrLf": repr("\r\n")}
_START = {"String": '""', "Long": "0", "Double": "0.0", "Object": "None", "Variant": "None"}


class _Join:
    """`a + JOIN + b` joins two values as text."""

    def __init__(self, left=""):
        self.left = left

    def __radd__(self, left):
        return _Join(str(left))

    def __add__(self, right):
        return self.left + str(right)


def _raise(_number, _source, message):
    raise RuntimeError(message)


def builtins():
    files = {}
    return {
        "JOIN": _Join(),
        "Replace": str.replace,
        "Split": lambda text, mark: _Array(text.split(mark)),
        "UBound": lambda values: len(values) - 1,
        "ChrW": chr,
        "Str": lambda number: re.sub(r"^(-?)0\.", r"\1.", f"{number:.15G}").rjust(1 + (number >= 0)),  # no leading 0
        "Trim": str.strip,
        "Abs": abs,
        "Sgn": lambda number: (number > 0) - (number < 0),
        "IIf": lambda condition, one, other: one if condition else other,
        "Err": type("Err", (), {"Raise": staticmethod(_raise)}),
        "OPEN": lambda path, mode: files.update(one=open(path, mode)),  # noqa: PTH123
        "PRINT": lambda text: print(text, file=files["one"]),
        "CLOSE": lambda: files.pop("one").close(),
    }


class _Array(list):
    __call__ = list.__getitem__


def _expression(tokens):
    strings = (
        repr(token[1:-1].replace('""', '"')) if token[0] == '"' else _WORDS.get(token, token) for token in tokens
    )
    return " ".join(strings)


def to_python(text):
    """Raises AssertionError for a line that is too long, a block left open, or a variable never declared."""
    lines, blocks, shared, local = [], [], [], []
    for line in text.splitlines():
        assert len(line) < 1023
        tokens = [token for token in _TOKEN.findall(line) if token[0] != "'"]
        if not tokens or tokens[0] == "Option":
            continue
        if tokens[0] in ("End", "Next"):
            kind, name = blocks.pop()
            assert tokens == (["Next", name] if kind == "For" else ["End", kind])
            lines += ["    return RESULT"] * (kind == "Function")
            continue
        depth = sum(kind != "With" for kind, _ in blocks) - (tokens[0] == "Else")
        lines += ["    " * depth + each for each in _statement(tokens, blocks, shared, local)]
    assert not blocks
    return "\n".join(lines)


def _statement(tokens, blocks, shared, local):
    first, *rest = tokens
    if first in ("Sub", "Function"):
        local[:] = [rest[at + 1] for at, token in enumerate(rest) if token == "ByVal"]
        blocks.append((first, rest[0]))
        return [f"def {rest[0]}({', '.join(local)}):", f"    global {', '.join(shared)}"]
    if first == "Dim":
        (local if blocks else shared).append(rest[0])
        return [f"{rest[0]} = {_START[rest[2]]}"]
    if first == "Const":
        return [f"{rest[0]} = SETTINGS.get({rest[0]!r}, {_expression(rest[4:])})"]
    if first == "With":
        blocks.append((first, rest[0]))
        return []
    if first == "If":
        assert rest.pop() == "Then"
        blocks.append((first, ""))
        return [f"if {_expression(rest)}:"]
    if first == "Else":
        return ["else:"]
    if first == "For":
        assert rest[0] in local
        blocks.append((first, rest[0]))
        start, stop, step = [*re.split(" To | Step ", _expression(rest[2:])), "1"][:3]
        return [f"for {rest[0]} in range({start}, {stop} + 1, {step}):"]
    if first == "Open":
        return [f"OPEN({_expression(rest[:-5])}, {dict(Output='w', Append='a')[rest[-4]]!r})"]  # noqa: C408
    if first in ("Print", "Close"):
        return [f"{first.upper()}({_expression(rest[3:])})"]
    if first == "Set":
        first, *rest = rest
    if rest[:1] == ["="]:
        is_result = blocks[0] == ("Function", first)
        assert is_result or first in shared + local, f"{first} is not declared"
        return [f"{'RESULT' if is_result else first} = {_expression(rest[1:])}"]
    owner = blocks[-1][1] if first[0] == "." else ""
    return [f"{owner}{first}({_expression(rest)})"]
