name: table2
description: >-
  Table 2 of Auricchio, Ferrarini and Lanzarotto (arXiv 2107.04108): every aperiodic complement, in both
  directions of 16 tilings. The paper names each row by R_A and R_B only; these rhythms have exactly those sets.
task: enumerate
up_to: affine
timeout: 10m
memory: 1GB
methods:
  - {name: csa-gurobi, formulation: paper}
  - {name: csa-cpsat, formulation: paper}
  - fillout
  - fillout-jit
  - split

# rNN-A lists the A's of row NN, so its rhythm is the row's B; rNN-B is the reverse.
# Rows 6 to 10 share searches, and each stands here once. The slowest searches come last.
instances:
  - id: r01-A
    n: 72
    rhythm: [0, 8, 16, 18, 26, 34]
    expect: {translation_classes: 6, affine_classes: 2}
  - id: r01-B
    n: 72
    rhythm: [0, 1, 4, 7, 13, 24, 28, 37, 43, 48, 49, 52]
    expect: {translation_classes: 3, affine_classes: 1}
  - id: r02-A
    n: 108
    rhythm: [0, 12, 24, 27, 39, 51]
    expect: {translation_classes: 252, affine_classes: 30}
  - id: r02-B
    n: 108
    rhythm: [0, 1, 2, 6, 7, 11, 20, 36, 37, 42, 43, 56, 65, 72, 73, 74, 78, 79]
    expect: {translation_classes: 3, affine_classes: 1}
  - id: r03-A
    n: 120
    rhythm: [0, 8, 16, 30, 38, 46]
    expect: {translation_classes: 18, affine_classes: 4}
  - id: r03-B
    n: 120
    rhythm: [0, 1, 4, 7, 13, 19, 24, 25, 28, 48, 52, 61, 67, 72, 73, 76, 79, 85, 96, 100]
    expect: {translation_classes: 8, affine_classes: 2}
  - id: r04-A
    n: 120
    rhythm: [0, 8, 16, 24, 30, 32, 38, 46, 54, 62]
    expect: {translation_classes: 20, affine_classes: 3}
  - id: r04-B
    n: 120
    rhythm: [0, 1, 4, 11, 21, 40, 44, 61, 71, 80, 81, 84]
    expect: {translation_classes: 16, affine_classes: 5}
  - id: r05-A
    n: 144
    rhythm: [0, 16, 18, 32, 34, 50]
    expect: {translation_classes: 36, affine_classes: 10}
  - id: r05-B
    n: 144
    rhythm: [0, 1, 4, 7, 8, 12, 13, 37, 43, 48, 49, 52, 56, 60, 73, 79, 85, 96, 100, 104, 108, 109, 115, 121]
    expect: {translation_classes: 6, affine_classes: 1}
  - id: r06-A
    n: 144
    rhythm: [0, 9, 16, 25, 32, 36, 41, 45, 52, 61, 68, 77]
    expect:
      translation_classes: 6
      affine_classes: 2
      subsets:
        - {R: [4, 9, 16, 18, 36, 144], translation_classes: 6, affine_classes: 2}
  - id: r06-B
    n: 144
    rhythm: [0, 2, 8, 14, 26, 48, 56, 74, 86, 96, 98, 104]
    expect:
      translation_classes: 324
      affine_classes: 10
      subsets:
        - {R: [2, 3, 6, 8, 12, 18, 24, 48, 72], translation_classes: 12, affine_classes: 1}
        - {R: [2, 3, 6, 8, 12, 24, 48, 72], translation_classes: 312, affine_classes: 9}
  - id: r07-A
    n: 144
    rhythm: [0, 1, 4, 5, 20, 21, 36, 37, 112, 113, 128, 129]
    expect:
      translation_classes: 6
      affine_classes: 2
      subsets:
        - {R: [4, 9, 16, 18, 36, 144], translation_classes: 6, affine_classes: 2}
  - id: r08-A
    n: 144
    rhythm: [0, 16, 18, 32, 34, 36, 50, 52, 54, 68, 70, 86]
    expect:
      translation_classes: 60
      affine_classes: 9
      subsets:
        - {R: [2, 9, 16, 18, 36, 144], translation_classes: 12, affine_classes: 2}
        - {R: [2, 9, 16, 18, 144], translation_classes: 48, affine_classes: 7}
  - id: r08-B
    n: 144
    rhythm: [0, 1, 8, 13, 25, 48, 56, 73, 85, 96, 97, 104]
    expect:
      translation_classes: 162
      affine_classes: 10
      subsets:
        - {R: [3, 4, 6, 8, 12, 24, 36, 48, 72], translation_classes: 6, affine_classes: 1}
        - {R: [3, 4, 6, 8, 12, 24, 48, 72], translation_classes: 156, affine_classes: 9}
  - id: r09-B
    n: 144
    rhythm: [0, 1, 6, 9, 12, 49, 57, 72, 78, 84, 97, 105]
    expect:
      translation_classes: 6
      affine_classes: 1
      subsets:
        - {R: [3, 4, 6, 8, 12, 24, 36, 48, 72], translation_classes: 6, affine_classes: 1}
  - id: r10-A
    n: 144
    rhythm: [0, 2, 4, 6, 20, 22, 36, 38, 112, 114, 128, 130]
    expect:
      translation_classes: 12
      affine_classes: 2
      subsets:
        - {R: [2, 9, 16, 18, 36, 144], translation_classes: 12, affine_classes: 2}
  - id: r11-A
    n: 168
    rhythm: [0, 8, 16, 42, 50, 58]
    expect: {translation_classes: 54, affine_classes: 8}
  - id: r11-B
    n: 168
    rhythm: [0, 1, 4, 7, 13, 19, 24, 25, 28, 31, 37, 48, 52, 72, 76, 85, 91, 96, 97, 100, 103, 109, 115, 120, 121, 124, 144, 148]
    expect: {translation_classes: 16, affine_classes: 3}
  - id: r12-A
    n: 168
    rhythm: [0, 8, 16, 24, 32, 40, 42, 48, 50, 58, 66, 74, 82, 90]
    expect: {translation_classes: 42, affine_classes: 4}
  - id: r12-B
    n: 168
    rhythm: [0, 1, 4, 15, 29, 56, 60, 85, 99, 112, 113, 116]
    expect: {translation_classes: 104, affine_classes: 15}
  - id: r13-B
    n: 180
    rhythm: [0, 1, 2, 6, 7, 11, 20, 29, 36, 37, 38, 42, 43, 72, 73, 78, 79, 92, 101, 108, 109, 110, 114, 115, 119, 128, 144, 145, 150, 151]
    expect: {translation_classes: 8, affine_classes: 2}
  - id: r14-B
    n: 180
    rhythm: [0, 1, 4, 7, 8, 12, 13, 16, 37, 43, 49, 60, 64, 68, 72, 73, 76, 79, 85, 109, 115, 120, 121, 124, 128, 132, 136, 145, 151, 157]
    expect: {translation_classes: 6, affine_classes: 1}
  - id: r15-B
    n: 180
    rhythm: [0, 1, 2, 6, 7, 17, 32, 60, 61, 66, 67, 92, 107, 120, 121, 122, 126, 127]
    expect: {translation_classes: 16, affine_classes: 5}
  - id: r16-A
    n: 180
    rhythm: [0, 18, 20, 36, 38, 40, 54, 56, 58, 72, 74, 76, 92, 94, 112]
    expect: {translation_classes: 120, affine_classes: 18}
  - id: r16-B
    n: 180
    rhythm: [0, 1, 6, 11, 12, 61, 71, 90, 96, 102, 121, 131]
    expect: {translation_classes: 9, affine_classes: 2}
  - id: r14-A
    n: 180
    rhythm: [0, 18, 20, 38, 40, 58]
    expect: {translation_classes: 96, affine_classes: 12}
  - id: r15-A
    n: 180
    rhythm: [0, 12, 24, 36, 45, 48, 57, 69, 81, 93]
    expect: {translation_classes: 1800, affine_classes: 171}
  - id: r13-A
    n: 180
    rhythm: [0, 12, 24, 45, 57, 69]
    expect: {translation_classes: 2052, affine_classes: 136}

# `printed`, `csa` and `fill_out` are the paper's counts and seconds. They are shown, never checked.
# Rows 6 to 10 print their times in merged cells, so which of those rows a time belongs to is uncertain.
tables:
  - kind: pairs
    name: table2
    title: The Cutting Sequential Algorithm and the Fill-Out Procedure (the paper's Table 2)
    rows:
      - As: {instance: r01-A, printed: 6 (2), csa: 0.10, fill_out: 1.59}  # row 1
        Bs: {instance: r01-B, printed: 3 (1), csa: 0.02, fill_out: 0.33}
      - As: {instance: r02-A, printed: 252 (30), csa: 7.84, fill_out: 896.06}  # row 2
        Bs: {instance: r02-B, printed: 3 (1), csa: 0.03, fill_out: 0.72}
      - As: {instance: r03-A, printed: 18 (4), csa: 0.27, fill_out: 24.16}  # row 3
        Bs: {instance: r03-B, printed: 8 (2), csa: 0.07, fill_out: 2.13}
      - As: {instance: r04-A, printed: 20 (3), csa: 0.14, fill_out: 10.92}  # row 4
        Bs: {instance: r04-B, printed: 16 (5), csa: 0.15, fill_out: 3.30}
      - As: {instance: r05-A, printed: 36 (10), csa: 2.93, fill_out: 82.53}  # row 5
        Bs: {instance: r05-B, printed: 6 (1), csa: 0.06, fill_out: 3.77}
      - As: {instance: r06-A, printed: 6 (2), csa: 0.10, fill_out: 7.13}  # row 6
        Bs: {instance: r06-B, printed: 12 (9), csa: 1.71, fill_out: 66.27}
        same_R: true
      - As: {instance: r07-A, printed: 6 (2)}  # row 7
        Bs: {instance: r06-B, printed: 312 (1)}
        same_R: true
      - As: {instance: r08-A, printed: 12 (2), csa: 0.11, fill_out: 12.13}  # row 8
        Bs: {instance: r08-B, printed: 6 (1), csa: 1.08, fill_out: 33.39}
        same_R: true
      - As: {instance: r08-A, printed: 48 (7), csa: 0.83, fill_out: 67.91}  # row 9
        Bs: {instance: r09-B, printed: 6 (1)}
        same_R: true
      - As: {instance: r10-A, printed: 12 (2)}  # row 10
        Bs: {instance: r08-B, printed: 156 (9), csa: 1.71, fill_out: 74.78}
        same_R: true
      - As: {instance: r11-A, printed: 54 (8), csa: 17.61, fill_out: 461.53}  # row 11
        Bs: {instance: r11-B, printed: 16 (3), csa: 0.13, fill_out: 7.91}
      - As: {instance: r12-A, printed: 42 (4), csa: 0.91, fill_out: 46.11}  # row 12
        Bs: {instance: r12-B, printed: 104 (15), csa: 1.94, fill_out: 35.36}
      - As: {instance: r13-A, printed: 2052 (136), csa: 1422.09, fill_out: '>3600'}  # row 13
        Bs: {instance: r13-B, printed: 8 (2), csa: 0.25, fill_out: 1243.06}
      - As: {instance: r14-A, printed: 96 (12), csa: 48.04, fill_out: 900.75}  # row 14
        Bs: {instance: r14-B, printed: 6 (1), csa: 0.11, fill_out: 8.22}
      - As: {instance: r15-A, printed: 1800 (171), csa: 492.18, fill_out: '>3600'}  # row 15
        Bs: {instance: r15-B, printed: 16 (5), csa: 0.18, fill_out: 7.51}
      - As: {instance: r16-A, printed: 120 (18), csa: 8.82, fill_out: 280.72}  # row 16
        Bs: {instance: r16-B, printed: 9 (2), csa: 0.29, fill_out: 14.34}
  - {kind: speedup, name: fillout-speedup, method: fillout}
plots:
  - {kind: scatter, name: csa-vs-fillout, x: [fillout, fillout-jit], y: [csa-gurobi, csa-cpsat]}
  - cactus
  - {kind: tail, instances: [r13-A, r15-A]}
