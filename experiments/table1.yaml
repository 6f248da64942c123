name: table1
description: >-
  Table 1 of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108): do four candidate rhythms have an
  aperiodic complement? The integer program is solved in its exact form, whose infeasibility is a proof.
task: decide
timeout: 10m
methods:
  - {name: csa-highs, formulation: exact}
  - split
instances:
  - id: z1050
    n: 1050
    rhythm: [0, 15, 30, 35, 45, 60, 70, 75, 90, 105]
    expect: {aperiodic_complement: false}
    published: {CSA: about 1 min}
  - id: z2310
    n: 2310
    rhythm: [0, 5, 6, 10, 12, 18, 24, 26, 30, 31, 36]
    expect: {aperiodic_complement: false}
    published: {CSA: about 1 min}
  - id: z6300
    n: 6300
    rhythm: [0, 2, 4, 5, 6, 7, 8, 10, 12, 350, 352, 354, 355, 356, 357, 358, 360, 362]
    expect: {aperiodic_complement: false}
    published: {CSA: about 1 min}
  - id: z27225
    n: 27225
    rhythm: [0, 9, 15, 18, 24, 27, 30, 36, 39, 45, 54, 3025, 3034, 3040, 3043, 3049, 3052, 3055, 3061, 3064, 3070, 3079, 6050, 6059, 6065, 6068, 6074, 6077, 6080, 6086, 6089, 6095, 6104]
    expect: {aperiodic_complement: false}
    published: {CSA: up to 10 min}
tables:
  - {kind: decisions, name: table1, title: "The candidate rhythms (the paper's Table 1)"}
plots: [scatter, cactus]
