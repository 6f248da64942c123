name: sample
up_to: translation
methods: [{name: csa-highs, objective: squares}]
instances:
  - {id: z72, n: 72, rhythm: [0, 8, 16, 18, 26, 34]}
