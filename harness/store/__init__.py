"""The results folder: its rows, solutions and manifest, and writing them so that nothing is lost."""
