"""Tables as a LaTeX file that compiles by itself, and can also be input into a document."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from bdmst.formats.writing.escaping import for_latex
from bdmst.study.reporting.markup import FormattedTable

MOST_ROWS_OF_A_FLOAT = 32
LONGEST_UNBROKEN_CELL = 28
PACKAGES = r"\usepackage{array,booktabs,graphicx,longtable}"
LAST_PDFLATEX_CHARACTER = "ÿ"
# Unicode names a character after its script, and so does Noto its fonts, but for these.
EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")
GENERAL_FONTS = ("Noto Serif", "Noto Sans Symbols", "Noto Sans Symbols2", "DejaVu Sans")


def page(tables: Sequence[FormattedTable]) -> str:
    """Return a LaTeX file with the tables.

    Its first line names the engine: pdfLaTeX, or LuaLaTeX for text beyond Latin-1.
    """
    body = [line for table in tables for line in _table(table)]
    foreign = {each for line in body for each in line if each > LAST_PDFLATEX_CHARACTER}
    lines = [
        f"% !TeX program = {'lualatex' if foreign else 'pdflatex'}",
        r"% Compile this file, or \input it into a document that has the preamble's packages.",
        r"\expandafter\ifx\csname @nodocument\endcsname\relax",
        r"\def\bdmstfinish{}\def\bdmstnumber#1{}",
        r"\else",
        r"\documentclass{article}",
        r"\usepackage[a4paper,landscape,margin=15mm]{geometry}",
        r"\usepackage[labelformat=empty]{caption}\def\bdmstnumber#1{#1}",
        PACKAGES,
        *(
            _unicode_fonts(foreign)
            if foreign
            else [r"\usepackage[T1]{fontenc}\usepackage{lmodern}"]
        ),
        r"\pagestyle{empty}\def\bdmstfinish{\end{document}}\begin{document}",
        r"\fi",
        *body,
        r"\bdmstfinish",
    ]
    return "\n".join(lines) + "\n"


def _unicode_fonts(characters: Iterable[str]) -> list[str]:
    scripts = sorted({unicodedata.name(each, "LATIN").split()[0] for each in characters})
    own = ["CJK SC" if each.startswith(EAST_ASIAN) else each.title() for each in scripts]
    # Joined scripts are shaped only if they are named, and most tags are a name's first letters.
    fonts = {f"Noto Sans {name}": name[:4].lower().strip() for name in own}
    fonts |= dict.fromkeys(GENERAL_FONTS, "dflt")
    return [
        r"\usepackage{fontspec}\usepackage[english,bidi=basic]{babel}",
        "% A letter comes from the first installed font that has it; with none, it stays blank.",
        r"\directlua{fonts_found = {}}",
        r"\def\keepfont#1#2{\directlua{table.insert(fonts_found, '#1:mode=harf;script=#2;')}}",
        r"\def\tryfont#1#2{\IfFontExistsTF{#1}{\keepfont{#1}{#2}}{}}",
        *(rf"\tryfont{{{name}}}{{{script}}}" for name, script in fonts.items()),
        r"\directlua{luaotfload.add_fallback('scripts', fonts_found)}",
        r"\setmainfont{Latin Modern Roman}[RawFeature={fallback=scripts}]",
    ]


def _table(table: FormattedTable) -> list[str]:
    is_long = len(table.rows) > MOST_ROWS_OF_A_FLOAT
    columns = "".join(_column(table, index) for index in range(len(table.headings)))
    head = [r"\toprule", *_groups(table), _row(map(_heading, table.headings)), r"\midrule"]
    rows = [_row(map(_cell, row)) for row in table.rows]
    # Inside a document, the paper's number of a table gives way to the document's.
    title = re.sub(r"^Table \d+: ", r"\\bdmstnumber{\g<0>}", for_latex(table.title))
    caption = rf"\caption{{{title}}}"
    notes = for_latex(" ".join(table.notes))
    if is_long:
        return [
            rf"{{\footnotesize\setlength\tabcolsep{{4pt}}\begin{{longtable}}{{{columns}}}",
            *(caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead \bottomrule \endfoot"),
            *rows,
            rf"\end{{longtable}}\noindent {notes}\par}}",
        ]
    return [
        rf"\begin{{table*}}\centering\small{caption}\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        *(rf"\begin{{tabular}}{{{columns}}}", *head, *rows, r"\bottomrule\end{tabular}}"),
        rf"\par\medskip\parbox{{\linewidth}}{{\footnotesize {notes}}}\end{{table*}}",
    ]


def _column(table: FormattedTable, index: int) -> str:
    if any(len(row[index]) > LONGEST_UNBROKEN_CELL for row in table.rows):
        return r">{\raggedright\arraybackslash}p{0.25\linewidth}"
    return "l" if table.is_text[index] else "r"


def _groups(table: FormattedTable) -> Iterator[str]:
    if spans := table.spans():
        yield _row(rf"\multicolumn{{{width}}}{{c}}{{{for_latex(name)}}}" for name, width in spans)
    last = 0
    for name, width in spans:
        first, last = last + 1, last + width
        if name:
            yield rf"\cmidrule(lr){{{first}-{last}}}"


def _heading(text: str) -> str:
    lines = textwrap.wrap(text, 11, break_long_words=False, break_on_hyphens=False)
    return r"\shortstack{" + r"\\".join(map(for_latex, lines)) + "}"


def _cell(text: str) -> str:
    """Escape a cell, and let a long word, such as a path, break anywhere."""
    words = [
        r"\allowbreak{}".join(map(for_latex, word))
        if len(word) > LONGEST_UNBROKEN_CELL
        else for_latex(word)
        for word in text.split(" ")
    ]
    return " ".join(words)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
