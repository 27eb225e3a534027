"""Plans that derive a count from homomorphism counts, without visiting the matches."""
