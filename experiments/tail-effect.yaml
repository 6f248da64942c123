name: tail-effect
description: >-
  Figure 1 of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108): the time that the Cutting Sequential Algorithm
  takes to find each next class, for two rhythms in Z_180. CP-SAT reloads its model for each solve, so there are two
  controls: HiGHS, a true MIP solver, and an incremental SAT solver. `disjoint` is the cure that the paper proposes,
  and `anchored` our model that needs fewer cuts.
task: enumerate
up_to: affine
timeout: 60  # HiGHS does not finish within it: see tail-highs
methods:
  - {name: csa-cpsat, formulation: paper, trace: true}
  - {name: csa-cpsat, label: disjoint, formulation: paper, disjoint: true}
  - {name: csa-cpsat, label: anchored, formulation: anchored}
  - {name: csa-highs, formulation: paper, trace: true}
  - {name: csa-highs, label: no-presolve, formulation: paper, presolve: false}
  - {name: csa-gurobi, formulation: paper}
  - {name: sat, trace: true}
  - split
instances:
  - id: top
    n: 180
    rhythm: [0, 12, 24, 45, 57, 69]
    expect: {translation_classes: 2052, affine_classes: 136}
  - id: bottom
    n: 180
    rhythm: [0, 12, 24, 36, 45, 48, 57, 69, 81, 93]
    expect: {translation_classes: 1800, affine_classes: 171}
tables: [summary, growth, effort]
plots:
  - {kind: tail, name: tail-effect}
