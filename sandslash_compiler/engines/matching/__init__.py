"""The engine for large queries: it filters a candidate space, and searches that adaptively."""
