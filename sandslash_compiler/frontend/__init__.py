"""What the user asks for: patterns, jobs and the language that spells them."""
