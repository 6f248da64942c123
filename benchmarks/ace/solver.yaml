# ACE, Christophe Lecoutre's constraint solver, with a model of ours. It needs Java, and the package pycsp3 for its jar.
name: ace
build: python fetch_jar.py
run: sh solve.sh {n} {onsets}
read:
  finished: ^d COMPLETE EXPLORATION
files: [ace.jar, model.awk]
