name: tail-effect
description: >-
  Figure 1 of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108): the time that the Cutting Sequential
  Algorithm takes to find each next class, for two rhythms in Z_180.
task: enumerate
up_to: affine
timeout: 30m
methods:
  - {name: csa-cpsat, formulation: paper}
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
tables: [summary, growth]
plots:
  - {kind: tail, name: tail-effect}
