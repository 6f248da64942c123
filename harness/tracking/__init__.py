"""Regression tracking: comparing results folders, measuring commits, and plotting saved benchmarks."""
