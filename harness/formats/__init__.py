"""Values as text: tables for the terminal, Markdown and LaTeX, CSV cells, and counts in JSON."""
