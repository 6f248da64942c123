"""The commits of a repository as something to run: checked out, built, and kept apart from the working tree."""
