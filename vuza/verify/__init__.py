"""Checks from the definitions. They share no code with any search."""
