"""Searches that conditions split or extend. `engines.conditions` evaluates the conditions."""
