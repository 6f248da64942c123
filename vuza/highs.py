"""Running HiGHS, for the CSA and for the census's linear program."""

import highspy


def run(highs: highspy.Highs) -> None:
    """Solve the model.

    HiGHS refuses to solve while its pool of threads has the size that an earlier solve asked for, so that pool is reset
    first.
    """
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
