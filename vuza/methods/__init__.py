"""The ways to find complements: their one interface, their registry, and a file or folder for each."""
