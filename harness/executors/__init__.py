"""Where runs are made: on this machine, on a Dask cluster, or under SLURM."""
