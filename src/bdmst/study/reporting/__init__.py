"""Reporting: tables, figures and verdicts, made from stored results without solving.

    summary               One row for each search
    table1, figure8       The paper's study of bias
    table2, figure9       The paper's study of search performance
    claims/               A statistical test of each of the paper's claims
    comparison/           The target `compare`
    rivals                The target `rivals`
    encodings/            The target `encodings`
    best_trees, minizinc  The target `records`
    partial               The target `partial`
    frames                Reading and writing CSV files, and the summary of a table of runs
    tables, markup/       Writing a table as CSV, Markdown, LaTeX and HTML
    cautions              Notes on runs that are not what a reader would take them for
    gaps                  The gap of a tree to a reference
    axes                  What the figures share

A `stem` is the path of an output without its suffix. An argument named after data, such as `runs`,
is the path of its CSV wherever its type is `Path`.
"""
