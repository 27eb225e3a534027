"""Graphs from files and from Python objects, and answers to files."""
