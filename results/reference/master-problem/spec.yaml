# vuza replaces this file unless you have edited it: 58f32e8e4557
# vuza run spec.yaml
# It needs no plug-in.
name: master-problem
description: Does the Master Problem of arXiv 2107.04108 hold every aperiodic complement?
  The model is solved as printed, and with constraints (12) to (14) in place of (11).
  The referee has the true counts. The solver is Gurobi under a full licence, and
  CP-SAT otherwise.
task: enumerate
up_to: translation
timeout: 60.0
repeat: 1
threads: 1
seed: 0
methods:
- name: csa
  label: printed
  options:
    formulation: paper
- name: csa
  label: exact
  options:
    formulation: exact
plots: []
instances:
- {"id": "z4", "n": 4, "rhythm": "{0,2}"}
- {"id": "z8", "n": 8, "rhythm": "{0,1,4,5}"}
- {"id": "z72", "n": 72, "rhythm": "{0,1,4,7,13,24,28,37,43,48,49,52}"}
