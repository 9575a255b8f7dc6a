"""What a library would drop or cut short is read whole, or else is refused."""

import io
import zipfile

import openpyxl
import pytest
from map_texts import saved, zipped
from readings import read
from scipy import sparse

import bdmst
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.file_formats.workbook import note_gaps_among_numbers
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.table_parsing.sheet import Sheet

GRAPHML = (
    '<graphml><key id="w" for="edge" attr.name="weight" attr.type="int">{}</key>'
    '<graph><node id="a"/><node id="b"/>{}</graph></graphml>'
)
EDGE = '<edge id="e" source="a" target="b"><data key="w">{}</data></edge>'
ONE_EDGE = {
    "gml": 'graph [ node [ id 1 label "2e" ] node [ id 2 ] edge [ source 1 target 2 weight {}] ]',
    "graphml": GRAPHML.format("", EDGE),
    "matrix_market": "%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 {}",
    "dense_matrix_market": "%%MatrixMarket matrix array real symmetric\n2 2\n0\n{}\n0",
    "json": '{{"nodes": ["a", "b"], "links": [{{"from": "a", "to": "b", "weight": "{}"}}]}}',
    "dimacs": "p edge 2 1\ne 1 2 {}",
    "tsplib": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    "EDGE_WEIGHT_SECTION\n{}",
}
SPELLINGS = {"2e-05": 2e-5, "1E3": 1000, "1.5D+02": 150, "1.5d2": 150, ".5": 0.5, "+7.": 7}
ODS_CELL = '<table:table-cell office:value-type="float" office:value="{}" calcext:value-type="{}"/>'


def excel(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


def opendocument(*rows):
    cells = "".join(
        f"<table:table-row>{ODS_CELL.format(*row) * 2}</table:table-row>" for row in rows
    )
    spaces = " ".join(f'xmlns:{name}="{name}"' for name in ("office", "table", "calcext"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{cells}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


@pytest.mark.parametrize("kind", ONE_EDGE)
def test_a_number_is_read_whole_or_not_at_all(write, kind):
    for text, value in SPELLINGS.items():
        assert read(write(ONE_EDGE[kind].format(text)))[0].dense()[0, 1] == value
    for text in ("12km", "1_0", "1.5.2", "0x1A", "3-4", "5e"):
        with pytest.raises(bdmst.InputError):
            bdmst.load(write(ONE_EDGE[kind].format(text)))


def test_graphml_keeps_parallel_edges_that_share_an_id_and_applies_defaults(write):
    assert read(write(GRAPHML.format("", EDGE.format(3) + EDGE.format(9))))[0].dense()[0, 1] == 3
    bare = GRAPHML.format("<default>4</default>", '<edge source="a" target="b"/>')
    assert bdmst.load(write(bare)).dense()[0, 1] == 4


def test_a_group_of_graphml_nodes_is_no_node_itself(write):
    group = '<node id="g"><graph><node id="c"/></graph></node><edge source="c" target="b"/>'
    text = GRAPHML.format("<default>4</default>", EDGE.format(3) + group)
    assert bdmst.load(write(text)).labels == ("a", "b", "c")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (excel([*"xy"], (1, 2), ("#DIV/0!", "#DIV/0!"), (3, 4)), "row 3: '#DIV/0!'"),
        (excel([*"xy"], (1, 2), (3, 4), ("=A2+1", "=B2+1")), "row 4: '#UNCALCULATED!'"),
        (excel([*"uvw"], ("a", "b", 1), ("b", "#REF!", 2)), r"row 3: a node is missing \(#REF!\)"),
        (opendocument((1, "float"), (0, "error"), (3, "float")), "row 2: '#ERROR!'"),
        ("x,y\n1,2\n#BEZUG!,#BEZUG!\n3,4", "line 3: '#BEZUG!' is not a number, but the error"),
        ("east,nord\n#N/A,#N/A\n1,2\n3,4", "line 2: '#N/A' is not a number"),
        ('{"a": [0, 0], "b": [1, 1], "a": [5, 5]}', "two values for 'a'"),
        (GRAPHML.format("", "<hyperedge/>"), "hyperedges"),
        (ONE_EDGE["matrix_market"].format("5 7"), "line 3: expected 3 cells, found 4"),
        (ONE_EDGE["matrix_market"].format("5\n2 1 7"), "announces 1 entries, but has 2"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_nothing_vanishes(write, content, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(write(content))


def test_an_error_in_a_column_that_is_not_used_does_no_harm(write):
    content = excel(("x", "y", "rate"), (1, 2, "#DIV/0!"), (3, 4, "=1/0"))
    assert b"#DIV" in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert bdmst.load(write(content), columns="x=x,y=y").points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("cells", "noted"),
    [(b"Title,\n,\nx,y\n1,2\n", []), (b"x,y\n1,2\n,\n3,4\n", ["row 3"]), (b"1,2\n,\n", ["row 2"])],
)
def test_a_blank_row_among_the_numbers_of_a_binary_workbook_is_noted(cells, noted):
    note_gaps_among_numbers(Sheet.from_text(cells, ","), context := Context(Options()))
    assert [note[:5] for note in context.notes] == noted


def test_a_repeated_key_in_json_is_noted(write):
    assert "two values for 'x'" in read(write('[{"x": 1, "y": 2, "x": 3}, {"x": 5, "y": 6}]'))[1]


def test_a_complex_sparse_matrix_keeps_no_real_part():
    with pytest.raises(bdmst.InputError, match="complex"):
        bdmst.load(sparse.csr_array([[0, 1 + 2j], [0, 0]]))
