"""Both trials of the alarms: that of `compare`, and that of `history` and `bisect`."""

from benchmarks import trial_of_compare, trial_of_history

if __name__ == "__main__":
    trial_of_compare.main()
    trial_of_history.main()
