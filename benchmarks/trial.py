"""Both trials of the alarms: that of `regress`, `history` and `bisect`, and that of `compare`."""

from benchmarks.trials import of_compare, of_tracking

if __name__ == "__main__":
    of_tracking.main()
    of_compare.main()
