"""Reading and writing rhythms."""
