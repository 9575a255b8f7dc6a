import errno
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import (
    for_latex,
    for_markdown,
    for_spreadsheet,
    from_spreadsheet,
)


@given(st.text("'=+-@a1\t"))
def test_the_spreadsheet_guard_is_reversible(name):
    guarded = for_spreadsheet(name)
    assert from_spreadsheet(guarded) == name
    assert not guarded.startswith(("=", "+", "@", "\t", "-a"))


def test_markup_in_names_stays_text():
    assert for_latex(r"\input{a_1}%$") == r"\textbackslash{}input\{a\_1\}\%\$"
    assert for_markdown("<b>|[x]\n*") == r"\<b\>\|\[x\] \*"


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing_else(write, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write("old")
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(OSError, match=r"No space left.*input\.txt"):
        write_atomically(path, "new")
    assert [(each, each.read_text()) for each in path.parent.iterdir()] == [(path, "old")]
