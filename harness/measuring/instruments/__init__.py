"""Watching a run in order to count its instructions, or to learn what each function costs.

An instrument slows a run and adds to its memory. So it gets a run of its own, whose time and memory are never stored.
"""
