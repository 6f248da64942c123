"""A program in any language as a method: its YAML file, its build, its process, and reading what it prints."""
