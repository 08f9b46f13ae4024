"""The worker: the process in which students' code runs. `runner.py` is at the other end.

This folder is copied into the sandbox as the package `grading_worker`. So it imports nothing from
`course`, and its own modules import each other by relative names.

`supervisor` receives jobs, as `protocol` describes them, and starts a child process for each. The
child runs `attempt`, which uses `environment` to prepare, `guard` to detect changes to libraries,
`failures` to explain what went wrong, and `differences` to see whether our Python is the cause.
"""
