"""From a plan to the lowered form. Every decision that the planner left open is made here."""
