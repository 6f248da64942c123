# Every target sets up .venv by itself. ARGS goes to the command: make table2 ARGS="--repeat 5"
PYTHON ?= python3
ARGS ?=
# The cores that this process may use, which in a SLURM job or a container are fewer than the machine has.
JOBS ?= $(shell $(PYTHON) -P vuza/cores.py)
T2_FOLDER ?= results/t2
BIN := .venv/bin
COMMA := ,
PIP := $(BIN)/pip install --quiet --no-compile --constraint constraints.txt
# These files mark what is set up. READY is the package with its two small extras, and .venv/.extra-NAME adds another.
READY := .venv/.ready
EVERYTHING := .venv/.installed
SMALL_EXTRAS := sat,midi
OTHER_EXTRAS := cluster,scip,dev
SPECS := table2 master-problem reversal fairness tail-effect tail-seeds tail-highs survey survey-pool table1 smoke standard hard anchored candidates
CENSUSES := census census-1799
CERTIFICATES = $(foreach spec,$(CENSUSES),results/reference/$(spec)/certificates/*.json.gz)
RECHECK = $(BIN)/python vuza_check $(CERTIFICATES) --jobs $(JOBS) --up-to 1799 \
	$(foreach spec,$(CENSUSES),--families results/reference/$(spec)/families.csv)
BENCHMARKS := commands speed slow_tiles drawing small_periods large_periods overhead growth trial tail_causes
# Gurobi's bundled licence forbids publishing its times.
PUBLISHABLE := --fresh --without csa-gurobi

.PHONY: help reproduce install test test-lowest test-newest lint wheel-check slurm-check bench regress history against reference peers recheck t2 affine atlas $(SPECS) $(CENSUSES) $(BENCHMARKS)
.NOTPARALLEL:  # timings need the machine to themselves
# To start sooner, pip writes no bytecode. Python must then keep its own, or every import takes twice as long.
unexport PYTHONDONTWRITEBYTECODE
# A plug-in's runs are reused only in the same environment, so the variables of this file must stay out of it.
unexport ARGS BASE JOBS PYTHON RANGE

help:
	@echo "make reproduce                   judge the paper's eight claims on this machine"
	@echo "make table2 | tail-effect | table1 | master-problem   single experiments of the paper, into results/"
	@echo "make fairness                    Table 2 on five seeds, against five variants of the CSA"
	@echo "make anchored | candidates       the anchored model against the exact one; on sets that fail (T2)"
	@echo "make survey | survey-pool        go beyond it, to 167 other rhythms (long)"
	@echo "make tail-highs                  follow HiGHS's tail to its end (over an hour)"
	@echo "make smoke | standard | hard     run the other experiments"
	@echo "make census | census-1799        find all Vuza canons up to 1000, or from there to 1799"
	@echo "make atlas                       one page on which to see and hear the canons of all 191 periods"
	@echo "make affine                      fill in the affine classes of the committed census"
	@echo "make bench                       time every method, save the times and plot their trend"
	@echo "make regress BASE=<git ref>      compare the working tree with a commit"
	@echo "make history RANGE=<A..B>        measure a range of commits, and find the steps"
	@echo "make against ARGS=<git ref>      time whole commands and slow tiles, here and in a commit"
	@echo "make recheck                     prove the committed census from its certificates"
	@echo "make t2                          prove (T2) for Z_900, Z_1764 and Z_1800, in a quarter of an hour"
	@echo "make reversal | tail-seeds       why the order is the opposite of the paper's; the tail effect in more runs"
	@echo "make tail_causes                 is the tail due to more cuts, or to fewer classes left?"
	@echo "make commands | peers            measure whole commands, or split against Ganak, xcover and ACE"
	@echo "make speed                       measure the engine of split"
	@echo "make small_periods | large_periods   measure the census up to 300, or from 1800 on"
	@echo "make slow_tiles | drawing        measure the slowest tiles to list, or identify, canon and --random"
	@echo "make overhead | growth | trial   measure the harness, or the alarms of compare, history and bisect"
	@echo "make reference                   measure all of results/reference/ again"
	@echo "make test | lint | wheel-check   check the code"
	@echo "make test-lowest | test-newest   test on the lowest versions that we allow, or on Python 3.14"
	@echo "make slurm-check                 try --slurm on a real one-node SLURM; needs root"
	@echo "make install                     set up .venv with every extra, and compile every kernel"

install: $(EVERYTHING)

# Compile the kernels $(1) in the background while the command $(2) runs. They stop if that fails or is interrupted.
beside_compiling = $(BIN)/python -m vuza.kernels $(1) & compiler=$$!; \
	trap 'kill $$compiler 2>/dev/null' EXIT; trap 'exit 130' INT TERM; $(2) && wait $$compiler && trap - EXIT

# What compiling needs comes first, so that another core compiles the kernels while pip installs the rest.
$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14) and "the pinned packages need Python 3.11 to 3.14: make PYTHON=python3.14 ...")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) filelock platformdirs numba
	$(call beside_compiling,listing,$(PIP) --editable '.[$(SMALL_EXTRAS)]' && $(BIN)/python -m vuza.kernels fillout)
	@touch $@

.venv/.extra-%: $(READY)
	$(PIP) --editable '.[$*]'
	@touch $@

$(EVERYTHING): $(READY)
	$(call beside_compiling,census,$(PIP) --editable '.[$(OTHER_EXTRAS)]')
	@$(BIN)/python -m compileall -qq -j 0 vuza harness fillout .venv/lib || true  # as pip does, pass over what fails
	@touch .venv/.extra-scip .venv/.extra-cluster .venv/.extra-bench $@

$(SPECS) $(CENSUSES): $(if $(findstring --scheduler,$(ARGS))$(findstring --slurm,$(ARGS)),.venv/.extra-cluster)
peers: .venv/.extra-peers
reproduce reversal anchored: .venv/.extra-scip

# Step $(1) of `reproduce` runs the spec $(2) with the flags $(3). Exit code 1 is a wrong run, which the verdicts report.
step = @echo "[$(1)/5] $(2)"; $(BIN)/vuza run $(2) --out results/reproduce/$(2) $(3) $(ARGS) >/dev/null || test $$? = 1

reproduce: $(READY)
	$(call step,1,master-problem)
	$(call step,2,table1,--method csa$(COMMA)split)
	$(call step,3,table2)
	$(call step,4,tail-seeds)
	$(call step,5,reversal,--timeout 15 --without cpsat-defaults$(COMMA)cpsat-anchored$(COMMA)cpsat-pool)
	@$(BIN)/vuza claims results/reproduce --page results/reproduce/claims.html

$(CENSUSES): $(READY)
	$(BIN)/vuza run $@ --jobs $(JOBS) $(ARGS)

$(SPECS): $(READY)
	$(BIN)/vuza run $@ $(ARGS)

$(BENCHMARKS) against: $(READY)
	$(BIN)/python -m benchmarks.$@ $(ARGS)

peers: $(READY)
	$(BIN)/python -m benchmarks.against_peers $(ARGS)

recheck: $(READY)
	$(RECHECK) $(ARGS)

t2: $(READY)
	mkdir -p $(T2_FOLDER)
	for n in 900 1764 1800; do $(BIN)/vuza t2 $$n --json $(ARGS) > $(T2_FOLDER)/$$n.json || exit; done

affine: $(READY)
	$(BIN)/python -m harness.dataset affine $(ARGS)

atlas: $(READY)
	$(BIN)/python -m harness.dataset atlas $(ARGS)

bench: .venv/.extra-bench
	$(BIN)/pytest tests/benchmarks --quiet --benchmark-enable --benchmark-autosave --benchmark-storage results/bench \
		--benchmark-columns median,iqr,rounds $(ARGS)
	$(BIN)/vuza trend results/bench

regress: $(READY)
	$(if $(BASE),,$(error name the commit to compare with: make regress BASE=main))
	$(BIN)/vuza regress '$(BASE)' $(ARGS)

history: $(READY)
	$(if $(RANGE),,$(error name the commits to measure: make history RANGE=main~20..main))
	$(BIN)/vuza history '$(RANGE)' $(ARGS)

reference: $(EVERYTHING)
	for spec in $(filter-out table2,$(SPECS)); do $(BIN)/vuza run $$spec --out results/reference/$$spec $(PUBLISHABLE) || exit; done
	$(BIN)/vuza run table2 --out results/reference/table2 $(PUBLISHABLE) --repeat 5
	$(BIN)/python -m benchmarks.repeats standard results/reference/standard
	for spec in $(CENSUSES); do $(BIN)/vuza run $$spec --out results/reference/$$spec --fresh --jobs $(JOBS) || exit; done
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name results/reference/benchmarks || exit; done
	$(MAKE) peers ARGS=results/reference
	$(BIN)/vuza claims results/reference --json > results/claims.json && mv results/claims.json results/reference
	$(RECHECK) --recount 300 --report results/reference/recounted.csv > results/reference/recheck.txt
	$(MAKE) t2 T2_FOLDER=results/reference/t2
	-$(MAKE) affine
	$(BIN)/python -m harness.dataset package

# A third worker keeps two cores busy while tests wait for a time limit.
test: $(EVERYTHING)
	$(BIN)/pytest --numprocesses 3 --dist worksteal --quiet $(ARGS)

test-lowest:
	bash .ci/other-versions lowest '$(ARGS)'

test-newest:
	bash .ci/other-versions python3.14 '$(ARGS)'

lint: $(EVERYTHING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: $(EVERYTHING)
	bash .ci/wheel-check

slurm-check: $(EVERYTHING)
	bash .ci/slurm-check $(ARGS)
