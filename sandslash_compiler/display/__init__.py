"""How things look to people: tables, pictures and notebooks."""
