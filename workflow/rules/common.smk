# Plan the study, and define what the other rule files share. Each rule's command calls one function
# of bdmst.study, which reads any settings that it needs from results/plan.json.

import hashlib
from pathlib import Path

from bdmst.study.launching.study import CALL
from bdmst.study.launching.workflow import study_of
from bdmst.study.planning.grids import figure_groups, interpretation_grids
from bdmst.study.planning.samples import OTHER_PROBLEMS

STUDY = study_of(workflow, config, logger)
FIGURE9_FILES = expand("results/{stem}.{kind}", stem=figure_groups(STUDY.plan), kind=["png", "pdf"])


def records_of(*grids):
    """Return an input function that waits for every record of these grids, which may be wildcards.

    It gives the outputs of the jobs of `search` and `batch` that are still to run.
    """
    return lambda wildcards: STUDY.files_for(*(grid.format_map(wildcards) for grid in grids))


def stem_of_output(wildcards, output):
    """Return the path of the rule's first output without its suffix."""
    return str(Path(output[0]).with_suffix(""))


def in_report(path, caption, category):
    """Mark an output for the report, with its caption from workflow/report/."""
    labels = {"Result": Path(path).stem, "Kind": "figure" if path.endswith(".png") else "table"}
    return report(path, caption=f"../report/{caption}.rst", category=category, labels=labels)


def table_files(stem, category):
    """Return a table's four files, of which the report shows the HTML."""
    page = in_report(f"results/{stem}.html", stem, category)
    return [page, *expand("results/{stem}.{kind}", stem=stem, kind=["csv", "md", "tex"])]


def figure_files(stem, caption, category):
    """Return a figure's two files, of which the report shows the PNG."""
    return [in_report(f"results/{stem}.png", caption, category), f"results/{stem}.pdf"]


def input_if_requested(target, path):
    """Return an input function that gives `path` only if the user asked for `target`.

    The table of a slow target is used wherever it exists, but no other target may start its jobs.
    """
    return lambda wildcards: [path] if STUDY.is_requested(target) else []


def checksum_of_optional(target, path):
    """Return a param that changes with such a table, so that what shows it is made again."""

    def state(wildcards):
        if STUDY.is_requested(target) or not Path(path).exists():
            return ""
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()

    return state


def once_main_study_has_run(files):
    """Return the files if the main study has run, so that they are updated but never start it."""
    return files if Path("results/table2.csv").exists() else []
