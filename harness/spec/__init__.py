"""Experiment specs: finding, reading and validating them."""
