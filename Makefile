PYTHON ?= python3
CORES ?= all
# More arguments for Snakemake, such as ARGS="--config runs=30".
ARGS ?=

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
STUDY := $(BIN)/python -m bdmst study
CYTHON_SOURCES := $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: install reproduce quick verdicts rivals encodings records report reference docs test test-slurm test-install lint clean

install: .venv/built

reproduce: install
	$(STUDY) --cores $(CORES) $(ARGS)

quick: install
	$(STUDY) --cores $(CORES) --configfile workflow/configs/quick.yaml $(ARGS)

verdicts rivals encodings records: install
	$(STUDY) $@ --cores $(CORES) $(ARGS)

report: install
	$(STUDY) all $(if $(wildcard results/rivals.csv),rivals) \
		$(if $(wildcard results/verdicts.csv),verdicts) \
		$(if $(wildcard results/encodings.csv),encodings) \
		$(if $(wildcard results/records.csv),records) --report results/report.html $(ARGS)

# Keep the tables, figures and best trees of a full run in git.
reference:
	mkdir -p results/reference
	cp results/*.csv results/*.md results/*.tex results/*.png results/*.pdf results/reference/
	cp -R results/trees results/reference/
	rm results/reference/summary.* results/reference/rivals-traces.csv
	rm -f results/reference/trees/.snakemake_timestamp

# Always from nothing, so that every link is checked again. A warning fails the build.
docs: install .venv/documentation
	rm -rf site build/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/docs/doctrees . build/docs/site
	mv build/docs/site site
	@echo "Open site/index.html"

test: install .venv/development
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(ARGS)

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
