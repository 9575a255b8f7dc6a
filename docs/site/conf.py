"""Sphinx's settings for `make docs`.

The source folder is the whole repository, so that a relative link means the same in both.
"""

import sys
from pathlib import Path

import bdmst

sys.path.insert(0, str(Path(__file__).parent))

project = "bdmst"
release = bdmst.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_click",
    "complete_reference",
    "docstrings",
    "navigation",
    "repository_links",
]
root_doc = "README"
include_patterns = ["README.md", "docs/*", "docs/reference/*", "results/reference/*.md"]

myst_heading_anchors = 6
myst_enable_extensions = ["html_image"]
smartquotes = False  # they would turn the -- of an option into a dash
highlight_language = "none"
suppress_warnings = ["misc.highlighting_failure"]  # a block of CSV or GML is shown plain
nb_execution_mode = "off"  # the tutorial is stored with its outputs, and a test runs it

default_role = "literal"  # docstrings mark code as Markdown does
autodoc_member_order = "bysource"
python_maximum_signature_line_length = 90
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"bdmst {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_extra_path = ["index.html"]
html_copy_source = False
html_show_copyright = False
