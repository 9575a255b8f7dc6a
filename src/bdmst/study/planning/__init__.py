"""Planning: from the configuration to the jobs of each target, and what each job will cost.

`config` reads and checks the settings, `jobs` defines a job, `plan` builds the grids, and
`resources` estimates time and memory. The Snakefile imports all four, so none of them may import
pandas or matplotlib at its top.
"""
