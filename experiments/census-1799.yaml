name: census-1799
description: >-
  Every Vuza canon of each of the 103 Vuza periods from 1001 to 1799. From 1800 on, (T2) may need
  unrefereed preprints. One run settles one split of one period.
task: census
timeout: 20m
memory: 2GB
methods: [split]
instances:
  - {family: census, periods: {first: 1001, last: 1799}}
