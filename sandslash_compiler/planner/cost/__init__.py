"""The cost model: how often small graphs occur, and what each step of a plan costs."""
