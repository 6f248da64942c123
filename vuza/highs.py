"""Running HiGHS, for the CSA and for the census's linear program."""

import highspy


def run(highs: highspy.Highs) -> None:
    """Solve. HiGHS refuses to while its pool of threads has the size that an earlier solve asked for."""
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
