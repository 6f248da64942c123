# vuza replaces this file unless you have edited it: 0a8beea4ab10
# vuza run spec.yaml
# It needs no plug-in.
name: tail-seeds
description: Is the growth of the time per solve linear or exponential, and do disjoint
  sets of solutions cure it? The two rhythms of the paper's Figure 1, on Gurobi under
  a full licence, and on CP-SAT otherwise. Each seed takes another affine image of
  the rhythms, because the seed alone does not change the search of CP-SAT with our
  settings.
task: enumerate
up_to: affine
timeout: 3600.0
repeat: 1
threads: 1
seeds:
- 1
- 2
- 3
- 4
affine_images: true
methods:
- name: csa
  options:
    formulation: paper
- name: csa
  label: disjoint
  options:
    disjoint: true
    formulation: paper
tables:
- kind: growth
plots:
- kind: tail
instances:
- {"id": "top", "n": 180, "rhythm": "{0,12,24,45,57,69}", "expect": {"translation_classes": 2052, "affine_classes": 136}}
- {"id": "bottom", "n": 180, "rhythm": "{0,12,24,36,45,48,57,69,81,93}", "expect": {"translation_classes": 1800, "affine_classes": 171}}
