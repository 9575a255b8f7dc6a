# The study of de Lima, Rothlauf and Delbem (GECCO 2008). docs/study.md describes the targets, and
# src/bdmst/study/__init__.py maps the code that the rules call and defines their terms.


configfile: f"{workflow.basedir}/config.yaml"


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/launching.smk"
include: "workflow/rules/search.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/bias.smk"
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
