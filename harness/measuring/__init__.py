"""Running one method on one instance, in a process of its own and under hard limits.

    harness -- launcher --socket--> server (imports the solver once) --fork--> timed_run
                                                                     --fork--> audit

The server enforces the limits, and ends the run when its socket closes for any reason.
"""
