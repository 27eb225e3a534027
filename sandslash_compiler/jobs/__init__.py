"""What users ask for. The command, `.pat` files and Python all come down to these jobs.

Each kind of job is one module, named by the word that users type. It holds the job, how it is run,
its answer, and a function `job` that makes it. The keyword parameters of `job` are the settings
that the command's flags and a `.pat` file's words fill in. Where settings choose among several
jobs, each has a module of its own. A module imports its engine only when it runs, because a short
command spends most of its time on imports.
"""
