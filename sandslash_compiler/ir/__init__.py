"""What the planner and the backend exchange: plans, lowered operations, and their printers."""
