"""External algorithms: a user's Python function, or a program in any language, in the study.

Each run is a process of its own, so that no crash or hang can harm the study. A function is run by
a small program, so both kinds share one mechanism: the process writes trees to a file, and we time,
verify and weigh them. docs/experiments.md describes this for users.

    definition       What an entry of `algorithms` names, its checks, and the files it depends on
    instance_files   The plain files in which a program gets its instance
    function_host    The program that calls a function
    runs             One run: starting it, stopping it, and deciding its outcome
    tree_watcher     Timed copies of the file that the process writes its trees to
    process          A process with a bounded log, which leaves no descendant behind
    reaper           The parent of that process, which outlives a killed study to clean up
"""
