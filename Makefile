# Every target sets up .venv by itself. ARGS goes to the command: make table2 ARGS="--repeat 5"
PYTHON ?= python3
ARGS ?=
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
BIN := .venv/bin
READY := .venv/.installed
SPECS := table2 tail-effect table1 smoke standard
CENSUSES := census census-1799
BENCHMARKS := speed overhead trial

.PHONY: help install test lint wheel-check bench regress reference $(SPECS) $(CENSUSES) $(BENCHMARKS)
.NOTPARALLEL:  # timings need the machine to themselves

help:
	@echo "make table2 | tail-effect | table1 | smoke | standard   run an experiment into results/"
	@echo "make census | census-1799        find all Vuza canons up to 1000, or from there to 1799"
	@echo "make bench                       time every method, save the times and plot their trend"
	@echo "make regress BASE=<git ref>      compare the working tree with a commit"
	@echo "make speed | overhead | trial    measure split, the harness, or the alarms of compare"
	@echo "make reference                   measure all of results/reference/ again"
	@echo "make test | lint | wheel-check   check the code"
	@echo "make install                     only set up .venv"

install: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vuza needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[sat,cluster,midi,dev]'
	@touch $@

$(CENSUSES): $(READY)
	$(BIN)/vuza run $@ --jobs $(JOBS) $(ARGS)

$(SPECS): $(READY)
	$(BIN)/vuza run $@ $(ARGS)

$(BENCHMARKS): $(READY)
	$(BIN)/python -m benchmarks.$@ $(ARGS)

bench: $(READY)
	$(BIN)/pytest tests/benchmarks --quiet --benchmark-enable --benchmark-autosave --benchmark-storage results/bench \
		--benchmark-columns median,iqr,rounds $(ARGS)
	$(BIN)/vuza trend results/bench

regress: $(READY)
	$(if $(BASE),,$(error name the commit to compare with: make regress BASE=main))
	$(BIN)/vuza regress '$(BASE)' $(ARGS)

reference: $(READY)
	for spec in $(SPECS); do $(BIN)/vuza run $$spec --out results/reference/$$spec --fresh || exit; done
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name results/reference/benchmarks || exit; done

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --quiet $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: $(READY)
	bash .ci/wheel-check
