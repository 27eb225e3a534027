"""One reader for each format. Each gives a RawGraph, or says at which line it cannot."""
