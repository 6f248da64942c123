"""The commands about one rhythm."""
