name: smoke
description: A small cut of Table 2, the tail effect and Table 1, to see that everything works.
up_to: affine
timeout: 30
methods:
  - {name: csa-gurobi, formulation: paper}
  - {name: csa-cpsat, formulation: paper}
  - csa-highs
  - fillout
  - fillout-jit
  - split
instances:
  - id: r01-A
    n: 72
    rhythm: [0, 8, 16, 18, 26, 34]
    expect: {translation_classes: 6, affine_classes: 2}
  - id: r01-B
    n: 72
    rhythm: [0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52]
    expect: {translation_classes: 3, affine_classes: 1}
  - id: r05-A
    n: 144
    rhythm: [0, 16, 18, 32, 34, 50]
    expect: {translation_classes: 36, affine_classes: 10}
  - id: z1050
    task: decide
    n: 1050
    rhythm: [0, 15, 30, 35, 45, 60, 70, 75, 90, 105]
    expect: {aperiodic_complement: false}
tables:
  - kind: pairs
    name: table2
    rows:
      - As: {instance: r01-A, printed: 6 (2), csa: 0.10, fill_out: 1.59}  # row 1
        Bs: {instance: r01-B, printed: 3 (1), csa: 0.02, fill_out: 0.33}
  - summary
  - growth
plots:
  - {kind: scatter, x: fillout}
  - cactus
  - {kind: tail, instances: r05-A}
