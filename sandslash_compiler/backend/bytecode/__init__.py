"""From the lowered form to the instructions that `runtime_c/interpreter/` runs."""
