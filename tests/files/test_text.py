"""However a file was saved, it reads as the clean one does, or is refused with its line and its cause."""

import codecs
import re

import numpy as np
import pytest
from files import pattern_writers, table_writers

from rfa.base import limits
from rfa.base.diagnostics import RfaError
from rfa.formats.cell_tables.read import read_series
from rfa.formats.patterns.read import read_pattern
from rfa.formats.text.decoding import code_page_warning, decode, parse_number, portable_path
from rfa.formats.text.delimited import read_table
from rfa.formats.text.number_lines import read_number_lines
from rfa.formats.text.spec_editing import toml_with

TABLE = "u,v,lower_db\n0.5,-0.25,\n1e-2,2,-3.5\n0,1,-1\n"
ANGLES = np.arange(0, 181, 45.0), np.arange(0, 360, 90.0)


def decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "blank rows": lambda text: text.replace("\n", "\n \n").encode(),
    "capitals": lambda text: text.upper().encode(),
    "Fortran": lambda text: re.sub(r"(?<=\d)[eE](?=[-+])", "D", text).encode(),
    "minus signs": lambda text: re.sub(r"-(?=\d)", "−", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
    "title in a code page": lambda text: f"Mesure d'été à 20 °C\n\n{text}".encode("cp1252"),
}
SEPARATED = {
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: decimal_commas(text.replace(",", ";")),
    "quoted decimal commas": lambda text: decimal_commas(re.sub(r"[^,\n]+", r'"\g<0>"', text)),
    "spaces after": lambda text: text.replace(",", ", "),
    "empty last column": lambda text: text.replace("\n", ",\n") + ",,,\n",
    "separator line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "padded title": lambda text: "Mask 2,,\nRows,3,\n,,\n" + text,
    "units row": lambda text: text.replace("u,v,lower_db\n", "U,V,Lower\n-,-,[dB]\n"),
    "commented header": lambda text: "# made on 3 May\n# " + text,
    "joined twice over": lambda text: text.replace("0,1,", "u,v,lower_db\n# more\n0,1,"),
}


def mask_columns(data):
    table = read_table(data, "mask.csv")
    return [table.numbers(table.require(name), empty=-99).tolist() for name in ("u", "v", "lower_db")]


def refusal(read, *given, **keys):
    with pytest.raises(RfaError) as caught:
        read(*given, **keys)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("way", [*SAVED, *SEPARATED])
def test_a_table_reads_the_same(way):
    data = SAVED[way](TABLE) if way in SAVED else SEPARATED[way](TABLE).encode()
    assert mask_columns(data) == [[0.5, 0.01, 0], [-0.25, 2, 1], [-99, -3.5, -1]]


@pytest.mark.parametrize("name", ["ludwig.cut", "horn.ffd", "horn.ffs", "horn.ffe", "cst.txt", "planes.csv"])
def test_a_pattern_reads_the_same(name):
    text = pattern_writers.FORMATS[name](pattern_writers.horn(), *ANGLES)
    (clean,) = read_pattern(text.encode(), name).grids
    variants = {way: save(text) for way, save in SAVED.items()}
    variants["decimal commas"] = decimal_commas(text.replace(",", ";") if "csv" in name else text).encode()
    variants["tabs"] = re.sub(r"(?<=\d) +(?=[-\d])", "\t", text).encode()
    for way, data in variants.items():
        (grid,) = read_pattern(data, name).grids
        assert grid.ghz == clean.ghz, way
        np.testing.assert_array_equal(grid.field, clean.field, err_msg=way)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("long.csv", table_writers.hfss_long()),
        ("wide.csv", table_writers.hfss_wide(sweeps_size=True)),
        ("cst.txt", table_writers.cst("Phase")),
        ("cell.s1p", table_writers.touchstone_folder()["sweep/cell_2.s1p"]),
    ],
    ids=lambda value: value[:8],
)
def test_a_sweep_reads_the_same(name, text):
    def content(data):
        return [
            (one.label, one.values.tolist(), [(np.sum(variable.values), variable.unit) for variable in one.variables])
            for one in read_series(data, name)
        ]

    variants = {way: save(text) for way, save in SAVED.items()}
    variants["decimal commas"] = decimal_commas(re.sub(r'(?<=["\d]),(?=["\d-])', ";", text)).encode()
    clean = content(text.encode())
    for way, data in variants.items():
        assert content(data) == clean, way


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (TABLE.replace("0.5", "NaN"), 2, "not a finite number"),
        (TABLE.replace("-3.5", "-inf"), 3, "not a finite number"),
        (TABLE.replace("-3.5", "1e999"), 3, "not a finite number"),
        (TABLE.replace("0.5", "#N/A"), 2, "not a number"),
        (TABLE.replace("0.5,-0.25", "x,y").replace("y,", "y,1"), 2, "not a number"),
        (TABLE.replace("-3.5", "-3,5"), 3, "4 values"),
        (TABLE.replace("-3.5", '"1,234"'), 3, "ambiguous"),
        (TABLE[:-4], 4, "2 values"),
        (TABLE.replace("v", "U", 1), 1, "both named"),
        (TABLE.replace("lower_db", "lower_dbi"), 1, "no column 'lower_db'"),
        ("Title\r\n\r\n" + TABLE + "Total,,\n", 7, "not a number"),
        ("u,v,lower_db\n", 1, "no rows"),
        (" \n", 0, "empty"),
        ("u,v\n1,\0", 2, "binary"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(text, line, cause):
    finding = refusal(mask_columns, text.encode())
    assert (finding.file, finding.line) == ("mask.csv", line)
    assert cause in finding.message


@pytest.mark.parametrize("name", ["ludwig.cut", "horn.ffd", "horn.ffs", "horn.ffe", "cst.txt"])
@pytest.mark.parametrize("word", ["NaN", "-inf", "1e999"])
def test_a_pattern_with_a_value_that_is_not_finite_is_refused_at_its_line(name, word):
    lines = pattern_writers.FORMATS[name](pattern_writers.horn(), *ANGLES).splitlines()
    lines[-2] = " ".join([*lines[-2].split()[:3], word, *lines[-2].split()[4:]])
    finding = refusal(read_pattern, "\n".join(lines).encode(), name)
    assert (finding.code, finding.line) == ("RFA604", len(lines) - 1)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.5D+02", 150),
        ("0.25-100", 0.25e-100),
        ("-,5", None),
        ("1_000", None),
        ("１２", 12),
        ("0x10", None),
        ("+.5", 0.5),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


def test_a_code_page_is_read_as_windows_1252_with_a_warning():
    data = 'format = 1\nname = "Señal"\n'.encode("cp1252")
    assert "Señal" in decode(data, "a.toml")
    assert [(finding.code, finding.line) for finding in code_page_warning(data, "a.toml")] == [("RFA602", 2)]
    assert not code_page_warning("Señal".encode(), "a.toml")


def test_a_path_may_come_from_windows_or_macos():
    assert portable_path("mis datos\\bocina e\u0301.cut") == "mis datos/bocina é.cut"


def test_a_workbook_is_named_for_what_it_is():
    assert "Excel workbook" in refusal(decode, b"PK\x03\x04\x14\0", "table.csv").message


def test_numbers_are_read_alike_across_chunks():
    values = np.random.default_rng(0).normal(size=(30_000, 3))
    text = "title\n" + pattern_writers.rows(*values.T, form="%.17g") + "end\n"
    lines = read_number_lines(text.encode(), "big.txt")
    np.testing.assert_array_equal(lines.block(1, len(values), 3, "rows"), values)
    assert (lines.text[30_001], lines.line_number(30_001)) == ("end", 30_002)


def test_past_a_limit_a_file_is_refused():
    assert refusal(decode, b"x" * 11, "a.toml", max_bytes=10).code == "RFA603"
    assert refusal(read_table, TABLE.encode(), "a.csv", max_rows=2).code == "RFA603"
    assert refusal(read_table, b"1," * (limits.MAX_TABLE_COLUMNS + 2), "a.csv").code == "RFA603"
    assert refusal(read_pattern, b"t\n0 1 900000000 0 1 1 2\n1 0 0 0\n", "a.cut").code == "RFA603"


def test_a_changed_key_stays_above_the_tables_that_go():
    text = toml_with("[a]\nx = 1\n[b]\ny = 2\n", {"a": {"x": 3}}, keeps_old_lines=True)
    assert text == "[a]\n# x = 1\nx = 3\n# [b]\n# y = 2\n"
