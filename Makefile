# `make help` lists the targets. This file keeps to what GNU Make 3.81 (macOS) understands.
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

# Use the active environment if it holds this checkout and the notebook tools, else .venv.
SUITABLE := import importlib.util as u, os, sys; \
	sys.exit(not (all(map(u.find_spec, ("papermill", "nbval", "seisinterp"))) \
	and os.path.samefile(u.find_spec("seisinterp").origin, "lib/seisinterp/__init__.py")))
ifeq ($(shell python3 -c '$(SUITABLE)' 2>/dev/null && echo yes),yes)
PYTHON := python3
else
PYTHON := .venv/bin/python
ENVIRONMENT := .venv/installed
export PATH := $(CURDIR)/.venv/bin:$(PATH)
endif

# Notebooks run side by side, and their matrices are too small to gain from BLAS threads.
export OPENBLAS_NUM_THREADS ?= 1
# nbval runs in each notebook's folder, where a relative path would point elsewhere.
ifneq ($(SEISINTERP_DATA),)
override SEISINTERP_DATA := $(shell cd "$(SEISINTERP_DATA)" 2>/dev/null && pwd || echo "$(SEISINTERP_DATA)")
export SEISINTERP_DATA
endif

PAPERS := $(shell sed -n 's/^\[\([a-z0-9_]*\)\].*/\1/p' notebooks/papers.toml)
NOTEBOOKS := $(patsubst notebooks/%.ipynb,%,$(sort $(wildcard notebooks/*/*.ipynb)))
within = $(filter $(1) $(addsuffix /%,$(1)),$(NOTEBOOKS))
CHOSEN := $(if $(ONLY),$(call within,$(ONLY)),$(NOTEBOOKS))
$(if $(CHOSEN),,$(error ONLY=$(ONLY) names no notebook or folder; for one figure, use `make figure FIGURE=seislet/5`, or choose from $(NOTEBOOKS)))
$(if $(PARAMS),$(if $(filter figure rerun gulf-line,$(MAKECMDGOALS)),,$(error PARAMS go with `make figure` or `make rerun`)))
$(if $(FIGURE)$(SWEEP),$(if $(filter figure,$(MAKECMDGOALS)),,$(error FIGURE and SWEEP go with `make figure`)))
# The slowest notebooks start first, so that no core waits for one of them at the end.
# The first two share no kernel, so that none is compiled twice.
SLOWEST := slope/synthetic pyramid/gulf seislet/french seislet/vti seislet/gulf seislet/lines \
	slope/field beyond/stress beyond/comparison curvelet/synthetic curvelet/field
stamps = $(patsubst %,build/stamps/%,$(filter $(1),$(SLOWEST)) $(filter-out $(SLOWEST),$(1)))
# Only the notebooks on users' files run the file tool, so a change to it reruns no other.
TOOL := $(shell find lib/seisinterp/survey lib/seisinterp/cli.py -name '*.py')
SOURCES := $(filter-out $(TOOL),$(shell find lib tools -name '*.py' -not -path 'tools/book/*')) \
	$(wildcard data/*.json data/*.csv)
RUN := SEISINTERP_OFFLINE=1 $(PYTHON) -m tools.run_notebook

.PHONY: all papers book frames handout marks test unit notebook-test lint accept rerun gulf-line print bench bench-scores \
	bench-survey bench-regularize figure vary book-test lab data environment lock clean help FORCE

all: $(call stamps,$(CHOSEN)) build/stamps/gallery ## build and check every figure (ONLY=dct or ONLY=dct/alaska for some)
	@$(PYTHON) -m seisinterp.datasets --missing

papers: $(call stamps,$(call within,$(PAPERS))) build/stamps/gallery ## only the notebooks of the papers, with their verdicts
	@$(PYTHON) -m seisinterp.datasets --missing

BOOK_RUNS := $(if $(ACCEPTED),,$(call stamps,$(NOTEBOOKS)))
book: $(BOOK_RUNS) frames build/stamps/gallery ## the static site, into build/book/ (ACCEPTED=1: from the committed results)
	@$(PYTHON) -m tools.book $(if $(ACCEPTED),--accepted)

book-test: $(ENVIRONMENT) ## follow the built book's claims and downloads in Chromium
	$(PYTHON) -m pytest -q tests/browser

frames: $(patsubst lessons/%,build/frames/%/sliders.json,$(call within,lessons))

handout: $(ENVIRONMENT) ## the lessons without their solutions, with a wheel, into build/handout/
	@$(PYTHON) -m tools.handout

marks: $(ENVIRONMENT) ## FOLDER=returned: run the students' notebooks, and mark them into marks.csv (or TABLE)
	@$(PYTHON) -m tools.marks "$(or $(FOLDER),$(error give FOLDER=, the folder of notebooks))" "$(or $(TABLE),marks.csv)"

test: unit notebook-test ## pytest, and nbval on every notebook

unit: $(ENVIRONMENT) ## pytest alone
	$(PYTHON) -m pytest -q --ignore tests/browser

FOLDERS := $(sort $(subst /,,$(dir $(CHOSEN))))
notebook-test: $(addprefix nbval/,$(filter $(FOLDERS),seislet slope beyond lessons pyramid) $(FOLDERS)) ## nbval alone (takes ONLY)

lint: $(ENVIRONMENT) ## ruff on all code, mypy on lib
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

figure: build/data.txt ## FIGURE=seislet/6, with PARAMS="percentile=99" or SWEEP="percentile=99 99.5": into build/rerun/
	@SEISINTERP_OFFLINE=1 $(PYTHON) -m tools.figure "$(FIGURE)" $(if $(CHECK),--check) --parameters $(PARAMS) --sweep $(SWEEP)

vary: build/data.txt ## try every parameter of the papers at the ends of its range (takes ONLY; SAMPLE=20 SEED=1 for some)
	@SEISINTERP_OFFLINE=1 $(PYTHON) -m tools.vary $(ONLY) $(if $(SAMPLE),--sample $(SAMPLE)) $(if $(SEED),--seed $(SEED))

rerun: build/data.txt ## NOTEBOOK=dct/alaska PARAMS="threshold=0.05": a whole notebook, into build/rerun/
	@$(RUN) rerun "$(NOTEBOOK)" $(PARAMS)

gulf-line: build/data.txt ## download the Gulf line (or give LINE=midpts.hh); seislet figures 7-10 on it
	@line="$(if $(LINE),$(LINE),$$($(PYTHON) -m seisinterp.datasets --gulf-line))" && \
		$(RUN) rerun seislet/gulf "line_file=$$line" $(PARAMS)

print: $(CHOSEN:%=build/stamps/print/%) ## every figure as a PDF, into build/print/ (takes ONLY)

accept: $(CHOSEN:%=accept/%) ## make today's results the references (takes ONLY)
	@$(PYTHON) -m tools.gallery

bench: build/data.txt ## speed, as ratios within one run
	@$(PYTHON) -m benchmarks.speed

bench-scores: build/data.txt ## rewrite the stored scores and the tables made from them (ROWS="auto alaska-random40" for some)
	@$(PYTHON) -m benchmarks.scores $(ROWS)
	@$(PYTHON) -m tools.gallery

bench-survey: $(ENVIRONMENT) ## time and memory on large files, and two jobs against one
	@$(PYTHON) -m benchmarks.survey

bench-regularize: build/data.txt ## regularize: scores, and time and memory at ten times the size
	@$(PYTHON) -m benchmarks.regularize

lab: $(ENVIRONMENT) ## open JupyterLab on the course
	$(PYTHON) -m jupyterlab $(LAB_FLAGS) --config=tools/lab_config.py --notebook-dir=. notebooks/index.ipynb

data: $(ENVIRONMENT) ## try again to download the field data
	@$(PYTHON) -m seisinterp.datasets

environment: $(ENVIRONMENT) ## only install

lock: ## renew requirements.lock from pyproject.toml (needs uv)
	uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-header \
		--no-annotate pyproject.toml -o requirements.lock

clean: ## empty build/, apart from the handouts, in which someone may have worked
	rm -rf $(filter-out build/handout%,$(wildcard build/*))

help: ## this list
	@awk -F':.*## ' '/^[a-z-]+:.*## / {printf "make %-14s %s\n", $$1, $$2}' Makefile

.venv/installed: requirements.lock pyproject.toml
	@python3 -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Python 3.11 to 3.14 is needed")'
	@echo "installing the locked environment into .venv"
	@python3 -m venv .venv
	@.venv/bin/python -m pip install --quiet --no-deps --no-compile -r requirements.lock
	@# On all cores, unlike pip. Some packages ship files that are not meant to compile.
	@.venv/bin/python -W ignore -m compileall -qq -j 0 .venv/lib || true
	@.venv/bin/python -m pip install --quiet --no-deps --editable .
	@touch $@

# The list of data files at hand. When it changes, stand-ins give way to real figures.
LIST_DATA := ls data/cache $${SEISINTERP_DATA:+"$$SEISINTERP_DATA"} 2>/dev/null | grep -v ':$$' | sort
AT_HAND := $(shell SEISINTERP_DATA="$(SEISINTERP_DATA)"; $(LIST_DATA))
ifneq ($(strip $(AT_HAND)),$(strip $(shell cat build/data.txt 2>/dev/null)))
build/data.txt: FORCE
endif
build/data.txt: data/registry.json $(ENVIRONMENT)
	@$(PYTHON) -m seisinterp.datasets
	@mkdir -p build && $(LIST_DATA) > $@

nbval/%: build/data.txt FORCE
	@SEISINTERP_OFFLINE=1 $(PYTHON) -m pytest -q --nbval --nbval-current-env \
		--nbval-sanitize-with notebooks/sanitize.cfg \
		$(patsubst %,notebooks/%.ipynb,$(filter $*/%,$(CHOSEN)))

build/stamps/print/%: notebooks/%.ipynb $(SOURCES) build/data.txt
	@$(RUN) print $*
	@mkdir -p $(@D) && touch $@

build/stamps/own_data/your_own_data build/stamps/print/own_data/your_own_data: $(TOOL)

build/frames/%/sliders.json: notebooks/lessons/%.ipynb tools/book/frames.py tools/book/stops.py $(SOURCES) build/data.txt
	@SEISINTERP_OFFLINE=1 $(PYTHON) -m tools.book.frames $*

accept/%: build/data.txt FORCE
	@$(RUN) accept $*

build/stamps/gallery: $(wildcard figures/*/*.json) $(wildcard data/*.csv) tools/gallery.py \
		tools/scores.py tools/papers.py notebooks/papers.toml $(ENVIRONMENT) \
		$(if $(and $(wildcard figures/README.md),$(wildcard figures/claims.md)),,FORCE)
	@$(PYTHON) -m tools.gallery
	@mkdir -p $(@D) && touch $@

# A stamp lists the notebook's files in figures/, so that losing one makes it run again.
lost = $(filter-out $(wildcard figures/*/*),$(shell cat build/stamps/$(1) 2>/dev/null))
.SECONDEXPANSION:
build/stamps/%: notebooks/%.ipynb $(SOURCES) build/data.txt \
		$$(wildcard figures/$$(*D)/*.json) $$(if $$(call lost,$$*),FORCE)
	@$(RUN) build $*
	@mkdir -p $(@D) && grep -ls '"notebook": "$*"' figures/*/*.json </dev/null | sed 'p;s/json$$/png/' > $@
