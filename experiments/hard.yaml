name: hard
description: >-
  Tiles of gcd 1, which gain nothing from cosets: Szabó's, and representatives of the census. For each of four
  periods these are the representative of gcd 1 with the most complements, to count, and that with the most below
  100,000, to list.
task: count
up_to: translation
timeout: 2m
memory: 2GB
methods: [split]
instances:
  - id: szabo-900
    n: 900
    rhythm: '{0,225} + {0,100,200} + {0,36,72,108,144}'
    expect: {translation_classes: 303360}
  - id: szabo-1764
    n: 1764
    rhythm: '{0,441} + {0,196,392} + {0,36,72,108,144,180,216}'
    expect: {translation_classes: 291047352}
  - id: szabo-1800
    n: 1800
    rhythm: '{0,225} + {0,200,400} + {0,72,144,216,288}'
    expect: {translation_classes: 4636791684}
  - id: szabo-2700
    n: 2700
    rhythm: '{0,675} + {0,100,200} + {0,108,216,324,432}'
    expect: {translation_classes: 492532476045965320}
  - id: szabo-4900
    n: 4900
    rhythm: '{0,1225} + {0,196,392,588,784} + {0,100,200,300,400,500,600}'
    expect: {translation_classes: 14784307023384}
  - id: szabo-11025
    n: 11025
    rhythm: '{0,1225,2450} + {0,441,882,1323,1764} + {0,225,450,675,900,1125,1350}'
    expect: {translation_classes: 12925543833549566208}  # from the closed formula in tests/vuza/counting/test_counter.py

  # Each is named after its period and family. The expected count is the sum over the families that it tiles with.
  - id: z1008-2.9.16-3
    n: 1008
    rhythm: 0 5 56 89 336 392 425 509 593 672 728 929
    expect: {translation_classes: 58277651274953500225999410}
  - id: z1080-2.8.27-6
    n: 1080
    rhythm: 0 7 60 97 187 360 420 547 637 720 727 780
    expect: {translation_classes: 5874387248515312822780740528}
  - id: z1260-3.4.9-3
    n: 1260
    rhythm: 0 5 25 67 105 131 425 445 487 525 551 630 735 845 865 907 971 1155
    expect: {translation_classes: 1951706749766608016}
  - id: z1440-2.9.32-3
    n: 1440
    rhythm: 0 3 80 123 480 560 603 723 843 960 1040 1323
    expect: {translation_classes: 64735515886795861839351061018009266864}
  - id: z1008-2.8.9.16-11
    n: 1008
    task: enumerate
    rhythm: 0 1 37 57 92 116 284 317 337 373 393 456 480 504 596 620 653 673 709 729 788 960 984 989
    expect: {translation_classes: 94770}
  - id: z1080-2.4.9.27-4
    n: 1080
    task: enumerate
    rhythm: >-
      0 1 7 24 25 42 73 90 97 114 121 193 210 271 295 312 343 360 367 384 391 450 463 480 697 714 720 786 793
      810 817 834 967 984 1056 1063
    expect: {translation_classes: 97200}
  - id: z1260-3.5.7-5
    n: 1260
    task: enumerate
    rhythm: >-
      0 1 2 14 19 38 62 73 96 108 110 127 134 145 181 199 204 216 228 240 242 252 253 254 266 290 307 314 325
      348 360 361 362 379 386 433 456 468 480 487 492 494 504 505 506 518 541 542 559 566 600 612 613 614 638
      667 685 708 720 721 732 739 744 746 756 758 770 793 794 818 847 852 864 865 866 890 901 919 960 972 973
      984 996 998 1008 1010 1022 1027 1045 1046 1070 1081 1099 1104 1116 1118 1142 1153 1207 1212 1224 1225 1236
      1248 1250
    expect: {translation_classes: 87360}
  - id: z1440-3.4.5-12
    n: 1440
    task: enumerate
    rhythm: >-
      0 1 7 44 97 103 170 192 193 234 236 295 332 385 576 618 620 810 864 938 1002 1034 1159 1226 1248 1249 1322
      1351 1386 1388
    expect: {translation_classes: 97500}
plots: [cactus]
