"""A sound file in some tool's own format is called unknown, and a damaged table is not."""

import re

import pytest
from suggestions import attempt, broken_promises

POINTS = "".join(f"{at} {at * 7 % 11}.5 {at * at % 13}.5\n" for at in range(1, 6))
EDGES = "1 2 14\n1 3 9\n2 4 6\n3 5 17\n"
FOREIGN = {
    "points_then_edges": f"5 4\n{POINTS}{EDGES}",
    "depot_in_front": f"4\n{POINTS}".replace("\n1 ", "\n0.5 ", 1).replace(" 7.5", "", 1),
    "demands_after_points": "3\n.1 .2\n.3 .4\n.5 .1\n7\n9\n4\n",
    "one_terminal_line": f"5 4\n{EDGES}1 5\n",
    "ini_sections": f"[SITES]\n{POINTS}[LINKS]\n{EDGES}".replace(" ", ","),
    "keywords": f"BEGIN\n{POINTS}END\n",
    "adjacency_lists": "a b c d\nb c\nc d e a\nd e\ne f g\n",
    "trivial_graph_format": "1 Ash\n2 Bay\n3 Elm\n#\n1 2 14\n2 3 9\n1 3 30\n",
    "water_network": "[JUNCTIONS]\n;ID Elev\nJ1 10\nJ2 12\n[PIPES]\n;ID Node1 Node2 Length\n"
    "P1 J1 J2 100\nP2 J2 J3 200\n[COORDINATES]\nJ1 0 0\nJ2 5 5\nJ3 9 5\n[END]\n",
    "commands": "New Line.L1 Bus1=a Bus2=b\nNew Line.L2 Bus1=b Bus2=c\nNew Line.L3 Bus1=b Bus2=d\n",
    "three_terminals": f"5 4\n{EDGES}3 1 5\n",
    "toml": "[[site]]\nx = 1\ny = 2\n[[site]]\nx = 3\ny = 5\n",
    "adjacency": '{"adjacency": [[{"id": 1, "w": 2}], [{"id": 0, "w": 2}, {"id": 2, "w": 3}]]}',
    "xml": "<plan>\n<site x='1' y='2'/>\n</plan>\n",
    "json_settings": '{"units": "m", "radio": {"band": 5}}',
}
DAMAGED = {
    "cut_in_a_row": (POINTS[:-9], "line 5: expected 3 cells"),
    "cut_edges": (f"5 6\n{EDGES}", "announces 6 edges, but 4"),
    "extra_cell": (POINTS.replace("\n3 ", "\n3 3 "), "line 3: expected 3 cells, found 4"),
    "beside_remarks": ("name,x,y,note\na,1,2\nb,3,4,new\nc,5,o\nd,7,8,old\ne,9,1\n", "line 4: 'o'"),
    "blank_weights": ("from,to,cost\na,b,\nb,c,\n", "cost holds no weights"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_format_is_called_unknown_and_a_table_is_shown(write, name):
    instance, messages = attempt(path := write(FOREIGN[name]), {})
    assert instance is None and "does not know this format" in messages[0], messages
    assert 'the header "' in messages[0]
    assert not re.search(r"line \d|truncated|damaged|expected", messages[0].partition(".txt")[2])
    assert broken_promises(path, {}) == []


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_table_is_blamed_where_it_is_damaged(write, name):
    text, cause = DAMAGED[name]
    assert cause in attempt(path := write(text), {}).messages[0]
    assert broken_promises(path, {}) == []
