name: sample
description: A spec and its results in format 4, with scores, a profile, ladders and counted instructions.
timeout: 10s
methods: [fillout-textbook, fillout, csa-cpsat]
instances:
  - id: z72
    n: 72
    rhythm: [0, 8, 16, 18, 26, 34]
    expect: {translation_classes: 6, affine_classes: 2}
    published: {Fill-Out: 1.59, CSA: 0.10}
tables:
  - scores
  - kind: ladders
    ladders: {Fill-Out: [fillout-textbook, fillout], CSA: [csa-cpsat]}
plots: [profile, ladders]
