name: census
description: Every Vuza canon of each of the 88 Vuza periods up to 1000. One run settles one split of one period.
task: census
timeout: 10m
memory: 2GB
methods: [split]
instances:
  - {family: census, periods: {first: 1, last: 1000}}
