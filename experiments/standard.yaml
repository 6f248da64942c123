name: standard
description: >-
  The 36 rhythms of Auricchio, Ferrarini, Gualandi, Lanzarotto and Pernazza (arXiv 2112.05249). Published CP
  times are the best of Derval and Lecoutre (AAAI 2026), on one thread of a Xeon Gold 6140.
task: enumerate
up_to: translation
timeout: 30
methods: [split, fillout-jit, sat]
instances:
  - id: 1
    n: 72
    rhythm: [0, 8, 16, 18, 26, 34]
    expect: {translation_classes: 6}
  - id: 2
    n: 108
    rhythm: [0, 12, 24, 27, 39, 51]
    expect: {translation_classes: 252}
  - id: 3
    n: 120
    rhythm: [0, 8, 16, 30, 38, 46]
    expect: {translation_classes: 18}
  - id: 4
    n: 120
    rhythm: [0, 8, 16, 24, 30, 32, 38, 46, 54, 62]
    expect: {translation_classes: 20}
  - id: 5
    n: 144
    rhythm: [0, 16, 18, 32, 34, 50]
    expect: {translation_classes: 36}
  - id: 6
    n: 144
    rhythm: [0, 16, 32, 36, 52, 68]
    expect: {translation_classes: 8640}
  - id: 7
    n: 144
    rhythm: [0, 9, 16, 25, 32, 36, 41, 45, 52, 61, 68, 77]
    expect: {translation_classes: 6}
  - id: 8
    n: 144
    rhythm: [0, 16, 18, 32, 34, 36, 50, 52, 54, 68, 70, 86]
    expect: {translation_classes: 60}
  - id: 9
    n: 168
    rhythm: [0, 8, 16, 42, 50, 58]
    expect: {translation_classes: 54}
  - id: 10
    n: 168
    rhythm: [0, 8, 16, 24, 32, 40, 42, 48, 50, 58, 66, 74, 82, 90]
    expect: {translation_classes: 42}
  - id: 11
    n: 180
    rhythm: [0, 12, 24, 45, 57, 69]
    expect: {translation_classes: 2052}
  - id: 12
    n: 180
    rhythm: [0, 18, 20, 38, 40, 58]
    expect: {translation_classes: 96}
  - id: 13
    n: 180
    rhythm: [0, 12, 24, 36, 45, 48, 57, 69, 81, 93]
    expect: {translation_classes: 1800}
  - id: 14
    n: 180
    rhythm: [0, 18, 20, 36, 38, 40, 54, 56, 58, 72, 74, 76, 92, 94, 112]
    expect: {translation_classes: 120}
  - id: 15
    n: 180
    rhythm: [0, 20, 40, 45, 65, 85]
    expect: {translation_classes: 281232}
    published: {CP: 23.23}
  - id: 16
    n: 420
    rhythm: [0, 12, 24, 36, 48, 70, 82, 94, 106, 118]
    expect: {translation_classes: 720}
  - id: 17
    n: 420
    rhythm: [0, 12, 24, 36, 48, 60, 70, 72, 82, 94, 106, 118, 130, 142]
    expect: {translation_classes: 672}
  - id: 18
    n: 420
    rhythm: [0, 12, 24, 36, 48, 70, 82, 94, 106, 118, 140, 152, 164, 176, 188]
    expect: {translation_classes: 3120}
    published: {CP: 6.47}
  - id: 19
    n: 420
    rhythm: [0, 12, 24, 36, 48, 60, 70, 72, 82, 94, 106, 118, 130, 140, 142, 152, 164, 176, 188, 200, 212]
    expect: {translation_classes: 1008}
    published: {CP: 5.12}
  - id: 20
    n: 420
    rhythm: [0, 20, 40, 42, 62, 82]
    expect: {translation_classes: 864}
    published: {CP: 3.09}
  - id: 21
    n: 420
    rhythm: [0, 20, 40, 42, 60, 62, 80, 82, 100, 102, 120, 122, 142, 162]
    expect: {translation_classes: 6720}
    published: {CP: 8.82}
  - id: 22
    n: 420
    rhythm: [0, 20, 40, 42, 62, 82, 84, 104, 124, 126, 146, 166, 168, 188, 208]
    expect: {translation_classes: 33480}
    published: {CP: 21.56}
  - id: 23
    n: 420
    rhythm: [0, 20, 40, 42, 60, 62, 80, 82, 84, 100, 102, 104, 120, 122, 124, 126, 142, 144, 146, 162, 164, 166, 168, 184, 186, 188, 204, 206, 208, 226, 228, 246, 248, 268, 288]
    expect: {translation_classes: 840}
    published: {CP: 4.14}
  - id: 24
    n: 420
    rhythm: [0, 28, 30, 56, 58, 86]
    expect: {translation_classes: 1872}
    published: {CP: 3.97}
  - id: 25
    n: 420
    rhythm: [0, 28, 30, 56, 58, 60, 86, 88, 90, 116, 118, 120, 146, 148, 150, 176, 178, 180, 206, 208, 236]
    expect: {translation_classes: 10080}
    published: {CP: 11.32}
  - id: 26
    n: 420
    rhythm: [0, 28, 30, 56, 58, 84, 86, 112, 114, 142]
    expect: {translation_classes: 22320}
    published: {CP: 17.8}
  - id: 27
    n: 420
    rhythm: [0, 28, 30, 56, 58, 60, 84, 86, 88, 90, 112, 114, 116, 118, 120, 142, 144, 146, 148, 150, 172, 174, 176, 178, 180, 202, 204, 206, 208, 232, 234, 236, 262, 264, 292]
    expect: {translation_classes: 1120}
    published: {CP: 3.81}
  - id: 28
    n: 420
    rhythm: [0, 12, 24, 36, 48, 60, 72, 105, 117, 129, 141, 153, 165, 177]
    expect: {translation_classes: 40572}
    published: {CP: 24.5}
  - id: 29
    n: 900
    rhythm: [0, 18, 100, 118, 200, 218]
    task: count  # far too many to list; the tests also derive this count from a closed formula
    expect: {translation_classes: 67783088736}
  - id: 30
    n: 900
    rhythm: [0, 18, 36, 54, 72, 90, 100, 108, 118, 126, 136, 144, 154, 162, 172, 180, 190, 198, 200, 208, 216, 218, 226, 234, 236, 244, 252, 254, 262, 270, 272, 280, 288, 290, 298, 306, 308, 316, 324, 326, 334, 342, 344, 352, 360, 362, 370, 378, 380, 388, 396, 398, 406, 414, 416, 424, 432, 434, 442, 452, 460, 470, 478, 488, 496, 506, 514, 524, 532, 542, 560, 578, 596, 614, 632]
    expect: {translation_classes: 15600}
    published: {CP: 55.51}
  - id: 31
    n: 900
    rhythm: [0, 18, 36, 54, 72, 100, 118, 136, 154, 172, 200, 218, 236, 254, 272]
    expect: {translation_classes: 235200}
    published: {CP: 128.67}
  - id: 32
    n: 900
    rhythm: [0, 18, 36, 54, 72, 90, 100, 108, 118, 126, 136, 144, 154, 162, 172, 190, 200, 208, 218, 226, 236, 244, 254, 262, 272, 290, 308, 326, 344, 362]
    expect: {translation_classes: 15840}
    published: {CP: 32.6}
  - id: 33
    n: 900
    rhythm: [0, 36, 50, 72, 86, 108, 122, 144, 158, 194]
    expect: {translation_classes: 1302000}
    published: {CP: 1093.8}
  - id: 34
    n: 900
    rhythm: [0, 36, 50, 72, 86, 100, 108, 122, 136, 144, 150, 158, 172, 186, 194, 200, 208, 222, 236, 244, 250, 258, 272, 286, 294, 300, 308, 322, 336, 344, 350, 358, 372, 386, 394, 400, 408, 422, 436, 444, 458, 472, 494, 508, 544]
    expect: {translation_classes: 118080}
    published: {CP: 152.2}
  - id: 35
    n: 900
    rhythm: [0, 36, 50, 72, 86, 100, 108, 122, 136, 144, 158, 172, 194, 208, 244]
    expect: {translation_classes: 123840}
    published: {CP: 119.25}
  - id: 36
    n: 900
    rhythm: [0, 36, 50, 72, 86, 100, 108, 122, 136, 144, 150, 158, 172, 186, 194, 200, 208, 222, 236, 244, 250, 258, 272, 286, 294, 308, 322, 344, 358, 394]
    expect: {translation_classes: 62160}
    published: {CP: 82.16}
tables:
  - {kind: summary, name: standard, title: The standard benchmark}
  - {kind: speedup, name: speedup-above-1s, method: split, task: enumerate, slower_than: 1}
  - {kind: speedup, name: speedup-above-10ms, method: split, task: enumerate, slower_than: 10ms}
plots: [cactus, scaling, scatter]
