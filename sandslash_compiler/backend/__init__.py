"""From a plan to C. Python decides what to write; the text itself is in the templates."""
