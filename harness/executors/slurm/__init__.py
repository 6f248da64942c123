"""Running an experiment as jobs of a SLURM cluster."""
