"""Runs tasks on a Dask cluster. The graph is replicated, and the tasks are dealt out in slices."""
