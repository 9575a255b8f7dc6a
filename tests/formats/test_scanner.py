"""The compiled scanner against Python's own float() and csv."""

import csv
import io
import random

from hypothesis import given
from hypothesis import strategies as st

from bdmst.formats.reading.table_parsing.number_blocks import Block, read_numbers
from bdmst.formats.reading.table_parsing.sheet import Sheet


def test_numbers_are_rounded_as_python_rounds_them():
    draw = random.Random(1)
    texts = [
        "0",
        "-0.0",
        "+.5",
        "5.",
        "007",
        "1e400",
        "1E-400",
        "9" * 19,
        "9" * 20,
        "0." + "0" * 70,
    ]
    texts += [str(2**53 + step) + tail for step in range(-2, 9) for tail in ("", ".0", ".001")]
    for _ in range(50_000):
        digits = "".join(draw.choices("0123456789", k=draw.randint(1, 21)))
        point = draw.randint(0, len(digits))
        texts.append(f"{digits[:point]}.{'0' * draw.choice([0, 0, 9])}{digits[point:]}")
    [values] = read_numbers([Block.whole(Sheet.from_text("\n".join(texts).encode(), None))], ".")
    assert list(map(repr, values.tolist())) == [repr(float(text)) for text in texts]


@given(
    st.lists(st.lists(st.text('ab é,;"\n\t', max_size=5), max_size=4), max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_cells_come_back_as_csv_wrote_them(rows, separator, quoting):
    rows = [[*row, "end"] for row in [[], *rows]]
    csv.writer(
        text := io.StringIO(), delimiter=separator, quoting=quoting, lineterminator="\n"
    ).writerows(rows)
    sheet = Sheet.from_text(text.getvalue().encode(), separator)
    assert sheet.rows() == [[cell.strip() for cell in row] for row in rows]
