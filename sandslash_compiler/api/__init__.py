"""The Python interface: checks what users pass, and makes jobs of it."""
