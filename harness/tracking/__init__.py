"""Regression tracking: comparing two folders, measuring two commits, and plotting saved benchmarks."""
