"""Runs tasks on a Dask cluster. The graph is replicated, and the tasks are handed out in slices."""
