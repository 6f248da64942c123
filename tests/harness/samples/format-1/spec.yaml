name: sample
description: A spec and its results in format 1, with every kind of task and output.
task: enumerate
up_to: affine
timeout: 1s
memory: 1GB
repeat: 2
threads: 1
seed: 3
methods:
  - fillout
  - {name: csa-cpsat, label: csa, formulation: exact}
instances:
  - id: z72
    n: 72
    rhythm: {0, 8, 16, 18, 26, 34}
    expect:
      translation_classes: 6
      affine_classes: 2
      subsets: {R: [2, 8, 9, 18, 72], translation_classes: 6}
    published: {CSA: 0.10}
  - {id: back, n: 72, rhythm: "0 1 4 7 13 24 28 37 43 48 49 52", up_to: translation}
  - {id: "=none", n: 12, rhythm: "1+x+x^2", task: decide, expect: {aperiodic_complement: false}}
  - {id: unfinished, n: 420, rhythm: "{0,28,56,84,112} + {0,30}"}
  - {family: coven-meyerowitz, S: 4, periods: {first: 4, last: 4}, task: count}
tables:
  - summary
  - decisions
  - growth
  - {kind: speedup, method: fillout, slower_than: 1ms}
  - {kind: pairs, name: pair, title: One row, rows: {As: {instance: z72, printed: 6 (2), csa: 0.10, fill_out: 1.59}, Bs: {instance: back}, same_R: true}}
plots: [{kind: scatter, x: fillout, y: csa}, cactus, scaling, {kind: tail, instances: z72}]
