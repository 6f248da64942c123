# vuza replaces this file unless you have edited it: 8a4ba528ac9c
# vuza run spec.yaml --plugin benchmarks/split-command.yaml --plugin benchmarks/ace/m4.yaml
# It needs the plug-ins for: split-command, m4.
name: peers-m4
description: split beside our rebuild of m4, the best model of Derval and Lecoutre
  (AAAI 2026), on ACE.
task: enumerate
up_to: translation
timeout: 3600.0
memory: 10240.0
repeat: 1
threads: 1
seed: 0
methods:
- name: split
- name: split-command
- name: m4
tables:
- kind: versus
  name: commands
  method: split-command
  against:
  - m4
- kind: versus
  name: search-alone
  method: split
  against:
  - m4
- kind: summary
plots:
- kind: scaling
instances:
- {"id": "15", "n": 180, "rhythm": "{0,20,40,45,65,85}", "expect": {"translation_classes": 281232}, "published": {"CP": "23.23"}}
- {"id": "18", "n": 420, "rhythm": "{0,12,24,36,48,70,82,94,106,118,140,152,164,176,188}", "expect": {"translation_classes": 3120}, "published": {"CP": "6.47"}}
- {"id": "19", "n": 420, "rhythm": "{0,12,24,36,48,60,70,72,82,94,106,118,130,140,142,152,164,176,188,200,212}", "expect": {"translation_classes": 1008}, "published": {"CP": "5.12"}}
- {"id": "20", "n": 420, "rhythm": "{0,20,40,42,62,82}", "expect": {"translation_classes": 864}, "published": {"CP": "3.09"}}
- {"id": "21", "n": 420, "rhythm": "{0,20,40,42,60,62,80,82,100,102,120,122,142,162}", "expect": {"translation_classes": 6720}, "published": {"CP": "8.82"}}
- {"id": "22", "n": 420, "rhythm": "{0,20,40,42,62,82,84,104,124,126,146,166,168,188,208}", "expect": {"translation_classes": 33480}, "published": {"CP": "21.56"}}
- {"id": "23", "n": 420, "rhythm": "{0,20,40,42,60,62,80,82,84,100,102,104,120,122,124,126,142,144,146,162,164,166,168,184,186,188,204,206,208,226,228,246,248,268,288}", "expect": {"translation_classes": 840}, "published": {"CP": "4.14"}}
- {"id": "24", "n": 420, "rhythm": "{0,28,30,56,58,86}", "expect": {"translation_classes": 1872}, "published": {"CP": "3.97"}}
- {"id": "25", "n": 420, "rhythm": "{0,28,30,56,58,60,86,88,90,116,118,120,146,148,150,176,178,180,206,208,236}", "expect": {"translation_classes": 10080}, "published": {"CP": "11.32"}}
- {"id": "26", "n": 420, "rhythm": "{0,28,30,56,58,84,86,112,114,142}", "expect": {"translation_classes": 22320}, "published": {"CP": "17.8"}}
- {"id": "27", "n": 420, "rhythm": "{0,28,30,56,58,60,84,86,88,90,112,114,116,118,120,142,144,146,148,150,172,174,176,178,180,202,204,206,208,232,234,236,262,264,292}", "expect": {"translation_classes": 1120}, "published": {"CP": "3.81"}}
- {"id": "28", "n": 420, "rhythm": "{0,12,24,36,48,60,72,105,117,129,141,153,165,177}", "expect": {"translation_classes": 40572}, "published": {"CP": "24.5"}}
- {"id": "30", "n": 900, "rhythm": "{0,18,36,54,72,90,100,108,118,126,136,144,154,162,172,180,190,198,200,208,216,218,226,234,236,244,252,254,262,270,272,280,288,290,298,306,308,316,324,326,334,342,344,352,360,362,370,378,380,388,396,398,406,414,416,424,432,434,442,452,460,470,478,488,496,506,514,524,532,542,560,578,596,614,632}", "expect": {"translation_classes": 15600}, "published": {"CP": "55.51"}}
- {"id": "31", "n": 900, "rhythm": "{0,18,36,54,72,100,118,136,154,172,200,218,236,254,272}", "expect": {"translation_classes": 235200}, "published": {"CP": "128.67"}}
- {"id": "32", "n": 900, "rhythm": "{0,18,36,54,72,90,100,108,118,126,136,144,154,162,172,190,200,208,218,226,236,244,254,262,272,290,308,326,344,362}", "expect": {"translation_classes": 15840}, "published": {"CP": "32.6"}}
- {"id": "33", "n": 900, "rhythm": "{0,36,50,72,86,108,122,144,158,194}", "expect": {"translation_classes": 1302000}, "published": {"CP": "1093.8"}}
- {"id": "34", "n": 900, "rhythm": "{0,36,50,72,86,100,108,122,136,144,150,158,172,186,194,200,208,222,236,244,250,258,272,286,294,300,308,322,336,344,350,358,372,386,394,400,408,422,436,444,458,472,494,508,544}", "expect": {"translation_classes": 118080}, "published": {"CP": "152.2"}}
- {"id": "35", "n": 900, "rhythm": "{0,36,50,72,86,100,108,122,136,144,158,172,194,208,244}", "expect": {"translation_classes": 123840}, "published": {"CP": "119.25"}}
- {"id": "36", "n": 900, "rhythm": "{0,36,50,72,86,100,108,122,136,144,150,158,172,186,194,200,208,222,236,244,250,258,272,286,294,308,322,344,358,394}", "expect": {"translation_classes": 62160}, "published": {"CP": "82.16"}}
