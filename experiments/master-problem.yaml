name: master-problem
description: >-
  Does the Master Problem of arXiv 2107.04108 hold every aperiodic complement? The model is solved as printed, and with
  constraints (12) to (14) in place of (11). The referee has the true counts. The solver is Gurobi under a full licence,
  and CP-SAT otherwise.
task: enumerate
up_to: translation
timeout: 60
methods:
  - {name: csa, label: printed, formulation: paper}
  - {name: csa, label: exact, formulation: exact}
# A loss is what this experiment looks for, so it expects no count.
instances:
  - {id: z4, n: 4, rhythm: [0, 2]}
  - {id: z8, n: 8, rhythm: [0, 1, 4, 5]}
  - {id: z72, n: 72, rhythm: [0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52]}  # the A of Table 2, row 1
plots: []
