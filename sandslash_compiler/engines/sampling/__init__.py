"""Estimates of counts, and uniform samples of matches, by importance sampling."""
