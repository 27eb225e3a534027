"""The engine that runs planned loop nests: counts, listings and local counts."""
