name: fewest-first
build: cc -O2 -g -o solve solve.c
run: ./solve {n} {onsets}
