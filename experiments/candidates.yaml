name: candidates
description: >-
  Does a set that satisfies (T1) and fails (T2) tile? The paper proposes its integer program to look for one. These are
  seeded random candidates, and near misses that lack just one of the factors that (T2) asks for.
task: decide
timeout: 60
methods:
  - {name: csa-highs, label: anchored, formulation: anchored}
  - split
instances:
  - family: candidates
    periods: [900, 1800, 2700, 4356, 6300, 11025, 27225]
    count: 20
    seed: 1
    expect: {aperiodic_complement: false}
  - family: candidates
    periods: [900, 1800, 2700, 4356, 6300, 11025, 27225]
    count: 20
    seed: 1
    near_misses: true
    expect: {aperiodic_complement: false}
tables: [scores, summary]
plots: [periods]
