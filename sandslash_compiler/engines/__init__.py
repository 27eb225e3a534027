"""The drivers: each takes a job from patterns and a graph to its answer."""
