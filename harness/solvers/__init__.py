"""What runs: Python methods and programs, where they come from, and what identifies them."""
