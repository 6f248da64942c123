name: sample
description: A spec and its results in format 3, with seeds, affine images and a grid.
timeout: 10s
seeds: [1, 2]
affine_images: true
methods:
  - fillout
  - {name: csa-cpsat, grid: {pool: [false, true]}}
instances:
  - {id: z72, n: 72, rhythm: [0, 8, 16, 18, 26, 34], expect: {translation_classes: 6, affine_classes: 2}}
tables: [summary, {kind: speedup, method: fillout}]
