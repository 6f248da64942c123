name: tail-highs
description: >-
  The tail effect on a MIP solver, to the end: the top rhythm of the paper's Figure 1 on HiGHS. It takes over an
  hour, so `tail-effect` cuts this curve short.
task: enumerate
up_to: affine
timeout: 90m
methods:
  - {name: csa-highs, formulation: paper, trace: true}
instances:
  - id: top
    n: 180
    rhythm: [0, 12, 24, 45, 57, 69]
    expect: {translation_classes: 2052, affine_classes: 136}
tables: [summary, growth, effort]
plots:
  - {kind: tail, name: tail-highs}
