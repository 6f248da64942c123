"""What stored runs show: samples, statistics and verdicts. Nothing here runs or draws anything."""
