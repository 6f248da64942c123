"""The public functions, by topic. Each checks its arguments, and imports the code that does the work when called."""
