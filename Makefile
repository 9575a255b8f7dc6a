PYTHON ?= python3
CORES ?= all
# More arguments for Snakemake, such as ARGS="--config runs=30".
ARGS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
STUDY := $(BIN)/python -P -m bdmst study
COMPARISON := results/table2-rows
COMPARE := ../../$(STUDY) compare --configfile ../../examples/experiment/table2-rows.yaml
outputs = $(wildcard $(addprefix $(1)*.,csv md tex png pdf))
KEPT = $(filter-out results/summary.% results/rivals-traces.csv results/compare%,$(call outputs,results/)) \
	$(call outputs,$(COMPARISON)/results/compare)
CYTHON_SOURCES := $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: install reproduce quick compare verdicts rivals encodings records report reference docs test test-studies test-slurm test-install lint clean

install: .venv/built

reproduce: install
	$(STUDY) --cores $(CORES) $(ARGS)

quick: install
	$(STUDY) --cores $(CORES) --configfile workflow/configs/quick.yaml $(ARGS)

verdicts rivals encodings records: install
	$(STUDY) $@ --cores $(CORES) $(ARGS)

# This is a study of its own, so it has its own folder and leaves the paper's runs as they are.
compare: install
	mkdir -p $(COMPARISON)
	cd $(COMPARISON) && $(COMPARE) --cores $(CORES) $(ARGS)
	cd $(COMPARISON) && $(COMPARE) --report results/report.html $(ARGS)

# The report covers each target whose table exists. Table 2 stands for the target `all`.
report: install
	$(STUDY) $(if $(wildcard results/table2.csv),all) \
		$(foreach target,compare rivals verdicts encodings records,$(if $(wildcard results/$(target).csv),$(target))) \
		--report results/report.html $(ARGS)

# Keep in git the tables, figures and best trees of whichever full runs have been made. The
# comparison is that of `make compare`, and the package's best known weights follow the trees.
reference: install
	mkdir -p results/reference
	$(if $(strip $(KEPT)),cp $(KEPT) results/reference/,$(error There are no results to keep))
	$(if $(wildcard $(COMPARISON)/results/compare.csv),cp $(COMPARISON)/results/runs.csv results/reference/compare-runs.csv)
	$(if $(wildcard $(COMPARISON)/results/new-records),cp -R $(COMPARISON)/results/new-records results/reference/)
	$(if $(wildcard results/trees),cp -R results/trees results/reference/)
	rm -f results/reference/trees/.snakemake_timestamp
	$(BIN)/python -m bdmst.cli.steps best_known.renewal.write --folder=results/reference \
		--output=src/bdmst/study/best_known/weights.csv

# Always from nothing, so that every link is checked again. A warning fails the build.
docs: install .venv/documentation
	rm -rf site build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/docs/doctrees . build/docs/site
	mv build/docs/site site
	@echo "Open site/index.html"

test: install .venv/development
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m "not whole_study" $(ARGS)

test-studies: install .venv/development
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m whole_study $(ARGS)

# Installs Slurm with apt, so it needs root on Debian.
test-slurm: install .venv/development
	tests/slurm/with-cluster $(BIN)/python -m pytest --numprocesses 3 --dist worksteal tests/slurm $(ARGS)

test-install: install .venv/development
	tests/install/check-package

# cython-lint and snakefmt call other tools by name.
lint: export PATH := $(CURDIR)/$(BIN):$(PATH)
lint: install .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/cython-lint $(filter-out %.h,$(CYTHON_SOURCES))
	$(BIN)/snakefmt --check Snakefile workflow

clean:
	rm -rf .venv build site src/*.egg-info
	find src -name '*.so' -delete

.venv/installed: envs/requirements.txt envs/requirements-mpi.txt
	$(PYTHON) -m venv .venv
	@echo "Installing the pinned packages into .venv (about a minute)"
	$(PIP) -r envs/requirements.txt
	$(PIP) -r envs/requirements-mpi.txt || echo "No MPI wheel for this machine: jobs will use one rank"
	touch $@

.venv/built: .venv/installed pyproject.toml setup.py $(CYTHON_SOURCES)
	@echo "Compiling the Cython core (about a minute)"
	$(PIP) --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/development: .venv/installed envs/requirements-dev.txt
	$(PIP) -r envs/requirements-dev.txt
	touch $@

.venv/documentation: .venv/development envs/requirements-docs.txt
	$(PIP) -r envs/requirements-docs.txt
	touch $@
