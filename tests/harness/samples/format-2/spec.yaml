methods: [split]
instances:
  - {family: census, periods: [72]}
