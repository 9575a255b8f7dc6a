# The study of de Lima, Rothlauf and Delbem (GECCO 2008). docs/study.md describes the targets, and
# src/bdmst/study/__init__.py maps the code that the rules call and defines their terms.
#
#   config.yaml      25 instances x 10 bounds x 2 starts, resolved into results/plan.json
#   search, batch    500 searches of 10 runs, as MPI jobs: one for each search, or packed
#   aggregate        results/runs.csv, with a row for each run
#   table2, figure9  the paper's results, beside table1, figure8 and the tests of its claims

from bdmst.study.launching.workflow import folder_of


configfile: folder_of(workflow) / "config.yaml"


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/search.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/verdicts.smk"
include: "workflow/rules/rivals.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/encodings.smk"
include: "workflow/rules/compare.smk"


rule all:
    """Run the paper's study, and make its tables, its figures and the tests of its claims."""
    default_target: True
    input:
        records_of("main"),
        rules.summary.output,
        rules.table2.output,
        FIGURE9_FILES,
        rules.table1.output,
        rules.figure8.output,
        rules.claims.output,
    localrule: True


onstart:
    STUDY.start(log)


onsuccess:
    STUDY.finish()
