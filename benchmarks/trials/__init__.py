"""Trials of the alarms: are planted regressions caught and traced, and is there silence without one?"""
