# ACE with our rebuild of the record's best model. It needs Java, and the package pycsp3 for its jar.
name: m4
build: python fetch_jar.py
run: python m4.py {scratch} {n} {onsets}
files: [ace.jar]
