"""The benchmark harness: spec -> plan -> worker processes -> store -> tables, plots and report.

Its public face is the `vuza` command and the file formats. The modules are internal.
"""
