"""External algorithms: a user's Python function, or a program in any language, in the study.

Each run is a process of its own, so that no crash or hang can harm the study. It gives us
trees, and we time, verify and weigh them. docs/experiments.md describes this for users.

    definition       What an entry of `algorithms` names, and its checks
    files, imports   The files that it depends on, and the user's own modules that it imports
    environment      The variables with which it runs
    instance_files   The plain files in which a program gets its instance
    runs             One run: preparing its input, and deciding its outcome
    process          Having the supervisor execute it
    supervisor       The parent of each run's process, which outlives a killed study to clean up
    function_host    Calling a function in such a process
    tree_watcher     Collecting the trees of such a process, with their times
"""
