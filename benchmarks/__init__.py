"""Benchmarks of the project's own targets. Each writes a table; run them with the machine otherwise idle."""
