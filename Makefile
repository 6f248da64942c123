# Every target sets up .venv by itself. ARGS goes to the command: make table2 ARGS="--repeat 5"
PYTHON ?= python3
ARGS ?=
BIN := .venv/bin
READY := .venv/.installed
SPECS := table2 tail-effect table1 smoke standard

.PHONY: help install test lint reference $(SPECS)

help:
	@echo "make table2 | tail-effect | table1 | smoke | standard   run an experiment into results/"
	@echo "make test | lint | install                   check the code, or only set up .venv"
	@echo "make reference                               measure results/reference/ again"

install: $(READY)

$(READY): pyproject.toml constraints.txt vuza/split/bits.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vuza needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[sat,cluster,midi,dev]'
	rm -f vuza/split/__pycache__/*.nbi  # Numba does not notice a change in bits.py
	touch $@

$(SPECS): $(READY)
	$(BIN)/vuza run $@ $(ARGS)

reference: $(READY)
	for spec in $(SPECS); do $(BIN)/vuza run $$spec --out results/reference/$$spec --fresh $(ARGS) || exit; done

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --quiet $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
