name: tail-seeds
description: >-
  Is the growth of the time per solve linear or exponential, and do disjoint sets of solutions cure it? The two rhythms
  of the paper's Figure 1, on Gurobi under a full licence, and on CP-SAT otherwise. Each seed takes another affine image
  of the rhythms, because the seed alone does not change the search of CP-SAT with our settings.
task: enumerate
up_to: affine
timeout: 1h  # the paper's Gurobi took 24 minutes; CP-SAT takes half a minute
seeds: [1, 2, 3, 4]
affine_images: true
methods:
  - {name: csa, formulation: paper}
  - {name: csa, label: disjoint, formulation: paper, disjoint: true}
instances:
  - id: top
    n: 180
    rhythm: [0, 12, 24, 45, 57, 69]
    expect: {translation_classes: 2052, affine_classes: 136}
  - id: bottom
    n: 180
    rhythm: [0, 12, 24, 36, 45, 48, 57, 69, 81, 93]
    expect: {translation_classes: 1800, affine_classes: 171}
tables: [growth]
plots: [tail]
