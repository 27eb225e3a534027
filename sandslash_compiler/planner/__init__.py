"""From shapes to a program: which loops run, in which order, and what is counted by arithmetic."""
