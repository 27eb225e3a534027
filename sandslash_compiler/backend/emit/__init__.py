"""From the lowered form to C. The text itself is in the templates and the runtime."""
