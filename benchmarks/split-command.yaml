# split as an outside program, timed as m4 is: with the start of its process, its own verifying, and printing.
name: split-command
run: vuza complements {n} {rhythm}
