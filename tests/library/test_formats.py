import io
import random
import warnings
from contextvars import copy_context
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import exactvol
from exactvol import Hull
from exactvol.errors import on_command_line
from exactvol.formats import source as source_module
from exactvol.formats.cells import TableOptions
from exactvol.formats.files import balls_from, polytope_from, weights_from
from exactvol.formats.source import decode
from tests.strategies import point_sets

POINTS = Hull([["1/2", -1], [3, "-9/4"], [7, 5]])
CLEAN = "0.5,-1\n3,-2.25\n7,5\n"


def read(data, name="input", reader=polytope_from, **options):
    source = decode(name, data.encode() if isinstance(data, str) else data)
    return reader(source, TableOptions(**options)), source.notes


def saved_by_numpy():
    output = io.StringIO()
    np.savetxt(output, [[0.5, -1], [3, -2.25], [7, 5]], header="x y")
    return output.getvalue()


SAME_POINTS = [
    CLEAN,
    CLEAN.replace(",", "\t"),
    CLEAN.replace(",", "   "),
    CLEAN.replace(",", " , ").replace("\n", "\r\n"),
    CLEAN.replace("\n", ",\r\r"),
    CLEAN.replace("-", "\u2212"),
    CLEAN.replace(",", ";").replace(".", ","),
    CLEAN.replace(",", "\t").replace(".", ","),
    "sep=;\n" + CLEAN.replace(",", ";"),
    '"0,5","-1"\n,\n"3","-2,25"\n"7","5"',
    *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")),
    saved_by_numpy(),
    '[[0.5, -1], [3, "-9/4"], [7e0, 5]]',
    '{"points": [[0.5, -1], [3, -2.25], [7, 5]]}',
    "[0.5, -1]\n[3, -2.25]\n[7, 5]\n",
]
SAME_POINTS_WITH_A_NOTE = [
    "x,y\n" + CLEAN,
    "Run 7, May 2026, second try\n\nx (mm),y (mm)\n" + CLEAN,
    ("Größe,Höhe\n" + CLEAN).encode("cp1252"),
    "name,x,y\nA,0.5,-1\nB 2,3,-2.25\nC,7,5\n",
    "0.5 -1 first\n3 -2.25 second\n7 5 third\n",
    "id,x,y\n17,0.5,-1\n4,3,-2.25\n9,7,5\n",
    '"x" "y"\n"1" 0.5 -1\n"2" 3 -2.25\n"3" 7 5\n',
    pd.DataFrame([[0.5, -1], [3, -2.25], [7, 5]]).to_csv(),
    '[{"name": "A", "x": 0.5, "y": -1}, {"y": -2.25, "x": 3, "name": "B"}, {"name": "C", "x": 7, "y": 5}]',
]


@pytest.mark.parametrize("data", SAME_POINTS, ids=range(len(SAME_POINTS)))
def test_the_same_table_saved_in_other_ways(data):
    assert read(data) == (POINTS, [])


@pytest.mark.parametrize("data", SAME_POINTS_WITH_A_NOTE, ids=range(len(SAME_POINTS_WITH_A_NOTE)))
def test_whatever_is_left_out_is_noted(data):
    polytope, notes = read(data)
    assert polytope == POINTS
    assert notes


@pytest.mark.parametrize(
    ("data", "option", "settled", "first"),
    [
        ("1,5,5\n2,0,7\n3,4,1\n", "--first-column", {"first_column": "index"}, (5, 5)),
        ("0 5\n1 0\n2 4\n", "--first-column", {"first_column": "coordinate"}, (0, 5)),
        ("0,1,2\n5,5,5\n7,0,7\n", "--header", {"header": True}, (5, 5, 5)),
        ("0,1,2\n5,5,5\n7,0,7\n", "--no-header", {"header": False}, (0, 1, 2)),
        ("1,234\t5\n7\t8\n", "--decimal", {"decimal": "point"}, (1234, 5)),
        ("1.234;5\n7;8\n", "--decimal", {"decimal": "comma"}, (1234, 5)),
        ("1.000,5;2\n7;8\n", "--decimal", {"decimal": "comma"}, (Fraction(2001, 2), 2)),
        ("1,5 2,5\n7,5 8,0\n", "--decimal", {"decimal": "comma"}, (Fraction(3, 2), Fraction(5, 2))),
        ("2026\n5 5\n7 0\n", "--skip-rows", {"skip_rows": 1}, (5, 5)),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(data, option, settled, first):
    with pytest.raises(exactvol.InputError, match=f" {min(settled)}=") as in_python:
        read(data)
    assert "--" not in str(in_python.value)
    command_line = copy_context()
    command_line.run(on_command_line.set, True)
    with pytest.raises(exactvol.InputError, match=option):
        command_line.run(read, data)
    assert read(data, **settled)[0].points[0] == first


@pytest.mark.parametrize(
    ("data", "line"),
    [
        ("1,2\n3\n5,6\n", 2),
        ("1,x\n3,4\n5,6\n", 1),
        ("nan,nan\n3,4\n5,6\n", 1),
        ("#N/A,1\n3,4\n5,6\n", 1),
        ("7,2\n3,\n5,6\n", 2),
        ("x,y,z\n7,2,\n3,4,\n", 2),
        ("x,y\n1,5,2,5\n3,5,4,0\n", 2),
        ("sqrt(2),0\nsqrt(3),1\n", 1),
        ("weight\nabout 3\n4\n", 2),
        ("A,1,2\nB,3,4\nTotal,4,6\n", 3),
        ("7,2\n__import__('os'),4\n", 2),
        ("7,2\n\n1e999999999,4\n", 3),
        ("[[1, 2],\n [3, 4]", 2),
        (b"\x7fELF\x02\x01\x01", 1),
        ("0," * 2001 + "0", 1),
        ("begin\n3 3 integer\n1 0 0\n1 1 0\nend", 2),
        ("begin\n1 3 integer\n1 0 zero\nend", 3),
        ("begin\n1 3 integer\n1 0 0\n", 3),
        ("linearity 1 4\nbegin\n1 2 integer\n1 0\nend", 1),
        ("linearity 2 1\nbegin\n1 2 integer\n1 0\nend", 1),
        ("V-representation\nbegin\n1 2 integer\n-1 0\nend", 4),
        ("Zonotope\nbegin\n1 2 integer\n1 1\nend", 1),
        ("begin\n1 99999999 integer\nend", 2),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_malformed_file_names_file_and_line(data, line):
    with pytest.raises(exactvol.InputError, match=f"^input, line {line}: "):
        read(data)


SQUARE = "0 1 0\n0 0 1\n2 -1 0\n2 0 -1\n"


@pytest.mark.parametrize(
    ("text", "volume", "dimension"),
    [
        (f"a title that says begin and linearity\nbegin\n4 3 real\n{SQUARE}end\nmaximize 0 1 1", 4, 2),
        ("H-representation\nbegin 4 3 integer 0 1.\n-0.000 0 0 .1\n2.0E+00 -1 0 1 0 -1/2 end", 4, 2),
        (
            f"begin\n***** 3 rational\n0 1\n*lrs: overflow\nbegin\n***** 3 rational\nV#1 R#0\n{SQUARE}end",
            4,
            2,
        ),
        (f"linearity 1 1\nbegin\n4 3 integer\n{SQUARE}end", 0, 1),
        (f"begin\n4 3 integer\n{SQUARE}end\nequality 2 1 3", 0, -1),
        ("nonnegative\nbegin\n1 3 integer\n2 -1 -1 * the slope\nend", 2, 2),
        ("hull\nbegin\n4 3 integer\n1 0 0\n2 2 0\n0 0 0\n1/2 0 2\nend", 2, 2),
        ("V-representation\nbegin\n0 3 integer\nend", 0, -1),
    ],
)
def test_cdd_files_as_people_write_them(text, volume, dimension):
    result = exactvol.measure(read(text)[0])
    assert (result.volume, result.dimension) == (volume, dimension)


def test_the_mark_outranks_the_ending_and_a_missing_mark_is_reported():
    text = f"begin\n4 3 integer\n{SQUARE}end"
    assert read("H-representation\n" + text, "a.ext") == (read(text, "a.ine")[0], [])
    assert "read as inequalities" in read(text, "a.ext")[1][0]


def test_a_wrong_count_gives_both_numbers():
    with pytest.raises(exactvol.InputError, match=r"says 3 rows of 3 columns.*has 4 rows"):
        read(f"begin\n3 3 integer\n{SQUARE}end")


def test_weights_and_balls():
    for text in ("3 -2 1/2", "w\n3\n-2\n0.5\n", '{"a": [3, -2, "1/2"]}'):
        assert read(text, reader=weights_from)[0] == [3, -2, Fraction(1, 2)]
    with pytest.raises(exactvol.InputError, match="decimal='comma'"):
        read("1,5\n2,5\n", reader=weights_from)
    for text in (
        "0,0,1\n1,2,3",
        "0,0:1\n1,2:3",
        "r;x;y\n1;0;0\n3;1;2",
        '[[[0,0],1], {"center":[1,2],"radius":3}]',
    ):
        assert read(text, reader=balls_from)[0] == [((0, 0), 1), ((1, 2), 3)]


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 50), ("MAX_NUMBERS", 10), ("MAX_TOTAL_BITS", 10**5)])
def test_limits_on_size(limit, value, monkeypatch):
    monkeypatch.setattr(source_module, limit, value)
    with pytest.raises(exactvol.InputError, match="limit"):
        read("1e9999,2\n" * 12)


@given(points=point_sets())
def test_written_files_read_back(points, tmp_path_factory):
    folder, before = tmp_path_factory.mktemp("written"), exactvol.measure(Hull(points))
    exactvol.write_polytope(Hull(points), folder / "a.ine")
    exactvol.write_polytope(exactvol.read_polytope(folder / "a.ine"), folder / "a.ext")
    after = exactvol.measure(exactvol.read_polytope(folder / "a.ext"))
    assert (after.volume, after.dimension) == (before.volume, before.dimension)


def test_the_public_reader_warns_and_the_writer_keeps_files(tmp_path):
    (path := tmp_path / "points.ext").write_text("precious")
    with pytest.raises(exactvol.InputError, match="exists"):
        exactvol.write_polytope(POINTS, path)
    assert path.read_text() == "precious"
    (path := tmp_path / "points.csv").write_text("x,y\n" + CLEAN)
    with pytest.warns(UserWarning, match="line 1"):
        assert exactvol.read_polytope(path) == POINTS


SEEDS = [*SAME_POINTS, *SAME_POINTS_WITH_A_NOTE, f"linearity 1 1\nbegin\n4 3 integer\n{SQUARE}end\n"]
SEEDS += ["V-representation\nbegin\n***** 2 real\n1 0\n1 2.5\nend", '{"A": [[1], [-1]], "b": [1, 2]}']
SEEDS += ['[[[0,0],1], {"centre":[1,2],"radius":3}]', "0,0:1\n1,2:3"] * 2
SCRAPS = [
    *(bytes([byte]) for byte in b"\n\t ,;\"'#*%-./e019[]{}:|\xff\x00"),
    *(
        word.encode()
        for word in (
            "begin\n",
            "end\n",
            "linearity ",
            "1e9999",
            "null",
            "²",
            "٣",
            "\ufeff",
            "sep=",
            "9" * 5000,
        )
    ),
]


@pytest.mark.parametrize("seed", range(8))
def test_every_mangled_file_gives_a_value_or_a_refusal(seed):
    draw, outcomes = random.Random(seed), set()
    readers = [
        (polytope_from, lambda shape: exactvol.measure(shape).volume),
        (weights_from, exactvol.knapsack_dual_volume),
        (balls_from, exactvol.intersection_volume),
    ]
    choices = {
        "header": (True, False),
        "decimal": ("comma", "point"),
        "first_column": ("index",),
        "skip_rows": (1,),
    }
    for _ in range(1500):
        data = draw.choice(SEEDS)
        data = data.encode() if isinstance(data, str) else data
        for _ in range(draw.randint(1, 4)):
            at = draw.randint(0, len(data))
            data = data[:at] + draw.choice([b"", draw.choice(SCRAPS)]) + data[at + draw.choice([0, 0, 1, 2, 9]) :]
        reader, volume = draw.choice([readers[0], *readers])
        options = {name: draw.choice(values) for name, values in choices.items() if draw.random() < 0.1}
        try:
            with warnings.catch_warnings(action="error"), exactvol.limits(seconds=2):
                outcomes.add(volume(read(data, reader=reader, **options)[0]) >= 0)
        except exactvol.ExactVolError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
