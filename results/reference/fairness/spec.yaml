# vuza replaces this file unless you have edited it: de9fc3927b5a
# vuza run spec.yaml
# It needs no plug-in.
name: fairness
description: The searches of Table 2, with the CSA given its best chance against plain
  Fill-Out. Each seed sets CP-SAT's random seed and takes another affine image of
  every rhythm, so the luck of both sides varies. CP-SAT is compiled C++, driven from
  Python. Fill-Out is plain Python throughout, and uses no symmetry but the entry
  at 0.
task: enumerate
up_to: affine
timeout: 600.0
memory: 1024.0
repeat: 1
threads: 1
seeds:
- 1
- 2
- 3
- 4
- 5
affine_images: true
methods:
- name: fillout
- name: csa-cpsat
  label: csa-printed
  options:
    formulation: paper
- name: csa-cpsat
  label: csa-exact
- name: csa-cpsat
  label: csa-disjoint
  options:
    disjoint: true
- name: csa-cpsat
  label: csa-anchored
  options:
    formulation: anchored
- name: csa-cpsat
  label: csa-pooled
  options:
    pool: true
- name: fillout-jit
tables:
- kind: speedup
  name: fillout-against-csa
  method: fillout
  best_of:
  - csa-printed
  - csa-exact
  - csa-disjoint
  - csa-anchored
  - csa-pooled
- kind: speedup
  name: compiled-fillout-against-csa
  method: fillout-jit
  best_of:
  - csa-printed
  - csa-exact
  - csa-disjoint
  - csa-anchored
  - csa-pooled
- kind: summary
plots:
- kind: seeds
  y:
  - fillout
  - csa-printed
  - csa-exact
  - csa-disjoint
  - csa-anchored
  - csa-pooled
- kind: scatter
  x:
  - fillout
  - fillout-jit
  y:
  - csa-printed
  - csa-exact
  - csa-disjoint
  - csa-anchored
  - csa-pooled
- kind: cactus
instances:
- {"id": "r01-A", "n": 72, "rhythm": "{0,8,16,18,26,34}", "expect": {"translation_classes": 6, "affine_classes": 2}}
- {"id": "r01-B", "n": 72, "rhythm": "{0,1,4,7,13,24,28,37,43,48,49,52}", "expect": {"translation_classes": 3, "affine_classes": 1}}
- {"id": "r02-A", "n": 108, "rhythm": "{0,12,24,27,39,51}", "expect": {"translation_classes": 252, "affine_classes": 30}}
- {"id": "r02-B", "n": 108, "rhythm": "{0,1,2,6,7,11,20,36,37,42,43,56,65,72,73,74,78,79}", "expect": {"translation_classes": 3, "affine_classes": 1}}
- {"id": "r03-A", "n": 120, "rhythm": "{0,8,16,30,38,46}", "expect": {"translation_classes": 18, "affine_classes": 4}}
- {"id": "r03-B", "n": 120, "rhythm": "{0,1,4,7,13,19,24,25,28,48,52,61,67,72,73,76,79,85,96,100}", "expect": {"translation_classes": 8, "affine_classes": 2}}
- {"id": "r04-A", "n": 120, "rhythm": "{0,8,16,24,30,32,38,46,54,62}", "expect": {"translation_classes": 20, "affine_classes": 3}}
- {"id": "r04-B", "n": 120, "rhythm": "{0,1,4,11,21,40,44,61,71,80,81,84}", "expect": {"translation_classes": 16, "affine_classes": 5}}
- {"id": "r05-A", "n": 144, "rhythm": "{0,16,18,32,34,50}", "expect": {"translation_classes": 36, "affine_classes": 10}}
- {"id": "r05-B", "n": 144, "rhythm": "{0,1,4,7,8,12,13,37,43,48,49,52,56,60,73,79,85,96,100,104,108,109,115,121}", "expect": {"translation_classes": 6, "affine_classes": 1}}
- {"id": "r06-A", "n": 144, "rhythm": "{0,9,16,25,32,36,41,45,52,61,68,77}", "expect": {"translation_classes": 6, "affine_classes": 2, "subsets": [{"translation_classes": 6, "affine_classes": 2, "R": [4, 9, 16, 18, 36, 144]}]}}
- {"id": "r06-B", "n": 144, "rhythm": "{0,2,8,14,26,48,56,74,86,96,98,104}", "expect": {"translation_classes": 324, "affine_classes": 10, "subsets": [{"translation_classes": 12, "affine_classes": 1, "R": [2, 3, 6, 8, 12, 18, 24, 48, 72]}, {"translation_classes": 312, "affine_classes": 9, "R": [2, 3, 6, 8, 12, 24, 48, 72]}]}}
- {"id": "r07-A", "n": 144, "rhythm": "{0,1,4,5,20,21,36,37,112,113,128,129}", "expect": {"translation_classes": 6, "affine_classes": 2, "subsets": [{"translation_classes": 6, "affine_classes": 2, "R": [4, 9, 16, 18, 36, 144]}]}}
- {"id": "r08-A", "n": 144, "rhythm": "{0,16,18,32,34,36,50,52,54,68,70,86}", "expect": {"translation_classes": 60, "affine_classes": 9, "subsets": [{"translation_classes": 12, "affine_classes": 2, "R": [2, 9, 16, 18, 36, 144]}, {"translation_classes": 48, "affine_classes": 7, "R": [2, 9, 16, 18, 144]}]}}
- {"id": "r08-B", "n": 144, "rhythm": "{0,1,8,13,25,48,56,73,85,96,97,104}", "expect": {"translation_classes": 162, "affine_classes": 10, "subsets": [{"translation_classes": 6, "affine_classes": 1, "R": [3, 4, 6, 8, 12, 24, 36, 48, 72]}, {"translation_classes": 156, "affine_classes": 9, "R": [3, 4, 6, 8, 12, 24, 48, 72]}]}}
- {"id": "r09-B", "n": 144, "rhythm": "{0,1,6,9,12,49,57,72,78,84,97,105}", "expect": {"translation_classes": 6, "affine_classes": 1, "subsets": [{"translation_classes": 6, "affine_classes": 1, "R": [3, 4, 6, 8, 12, 24, 36, 48, 72]}]}}
- {"id": "r10-A", "n": 144, "rhythm": "{0,2,4,6,20,22,36,38,112,114,128,130}", "expect": {"translation_classes": 12, "affine_classes": 2, "subsets": [{"translation_classes": 12, "affine_classes": 2, "R": [2, 9, 16, 18, 36, 144]}]}}
- {"id": "r11-A", "n": 168, "rhythm": "{0,8,16,42,50,58}", "expect": {"translation_classes": 54, "affine_classes": 8}}
- {"id": "r11-B", "n": 168, "rhythm": "{0,1,4,7,13,19,24,25,28,31,37,48,52,72,76,85,91,96,97,100,103,109,115,120,121,124,144,148}", "expect": {"translation_classes": 16, "affine_classes": 3}}
- {"id": "r12-A", "n": 168, "rhythm": "{0,8,16,24,32,40,42,48,50,58,66,74,82,90}", "expect": {"translation_classes": 42, "affine_classes": 4}}
- {"id": "r12-B", "n": 168, "rhythm": "{0,1,4,15,29,56,60,85,99,112,113,116}", "expect": {"translation_classes": 104, "affine_classes": 15}}
- {"id": "r13-B", "n": 180, "rhythm": "{0,1,2,6,7,11,20,29,36,37,38,42,43,72,73,78,79,92,101,108,109,110,114,115,119,128,144,145,150,151}", "expect": {"translation_classes": 8, "affine_classes": 2}}
- {"id": "r14-B", "n": 180, "rhythm": "{0,1,4,7,8,12,13,16,37,43,49,60,64,68,72,73,76,79,85,109,115,120,121,124,128,132,136,145,151,157}", "expect": {"translation_classes": 6, "affine_classes": 1}}
- {"id": "r15-B", "n": 180, "rhythm": "{0,1,2,6,7,17,32,60,61,66,67,92,107,120,121,122,126,127}", "expect": {"translation_classes": 16, "affine_classes": 5}}
- {"id": "r16-A", "n": 180, "rhythm": "{0,18,20,36,38,40,54,56,58,72,74,76,92,94,112}", "expect": {"translation_classes": 120, "affine_classes": 18}}
- {"id": "r16-B", "n": 180, "rhythm": "{0,1,6,11,12,61,71,90,96,102,121,131}", "expect": {"translation_classes": 9, "affine_classes": 2}}
- {"id": "r14-A", "n": 180, "rhythm": "{0,18,20,38,40,58}", "expect": {"translation_classes": 96, "affine_classes": 12}}
- {"id": "r15-A", "n": 180, "rhythm": "{0,12,24,36,45,48,57,69,81,93}", "expect": {"translation_classes": 1800, "affine_classes": 171}}
- {"id": "r13-A", "n": 180, "rhythm": "{0,12,24,45,57,69}", "expect": {"translation_classes": 2052, "affine_classes": 136}}
