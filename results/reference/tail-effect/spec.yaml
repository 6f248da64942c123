# vuza replaces this file unless you have edited it: b06f8385e8d7
# vuza run spec.yaml
# It needs no plug-in.
name: tail-effect
description: 'Figure 1 of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108):
  the time that the Cutting Sequential Algorithm takes to find each next class, for
  two rhythms in Z_180. CP-SAT reloads its model for each solve, so there are two
  controls: HiGHS, a true MIP solver, and an incremental SAT solver. `disjoint` is
  the cure that the paper proposes, and `anchored` our model that needs fewer cuts.'
task: enumerate
up_to: affine
timeout: 60.0
repeat: 1
threads: 1
seed: 0
methods:
- name: csa-cpsat
  options:
    formulation: paper
    trace: true
- name: csa-cpsat
  label: disjoint
  options:
    disjoint: true
    formulation: paper
- name: csa-cpsat
  label: anchored
  options:
    formulation: anchored
- name: csa-highs
  options:
    formulation: paper
    trace: true
- name: csa-highs
  label: no-presolve
  options:
    formulation: paper
    presolve: false
- name: sat
  options:
    trace: true
- name: split
tables:
- kind: summary
- kind: growth
- kind: effort
plots:
- kind: tail
  name: tail-effect
instances:
- {"id": "top", "n": 180, "rhythm": "{0,12,24,45,57,69}", "expect": {"translation_classes": 2052, "affine_classes": 136}}
- {"id": "bottom", "n": 180, "rhythm": "{0,12,24,36,45,48,57,69,81,93}", "expect": {"translation_classes": 1800, "affine_classes": 171}}
