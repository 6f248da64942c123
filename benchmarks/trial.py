"""All trials of the alarms: by each measure on one search, and by time on a spec of real size."""

from benchmarks.trials import of_compare, of_tracking

if __name__ == "__main__":
    of_tracking.main()
    of_compare.try_comparisons()
    of_compare.try_histories()
