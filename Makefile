# Needs only Python 3.11 or later. `make run ARGS="walk.csv --port 8060"` passes arguments on.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The tests' install compiles no bytecode, so each module is compiled once, if it is used.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint lint-js test-js format browser system-browser kernels check-wheel

run: $(VENV)/.installed
	$(BIN)/extract-labeler serve $(ARGS)

test: browser kernels lint
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Only these two need Node.js.
test-js:
	node --test tests/scripts/*.test.mjs

lint-js:
	npm install --no-package-lock --no-audit --no-fund
	npx eslint .

# Compiled once here, so that the test processes share them and do not each compile their own.
kernels: $(VENV)/.installed-dev
	$(BIN)/python -c 'from extract_engine.workspace import warm_up; warm_up.exercise_engine()'

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

browser: system-browser $(VENV)/.installed-dev
	.ci/get-browser $(BIN)/python

system-browser:
	.ci/get-browser

check-wheel: $(VENV)/.installed-dev
	$(BIN)/python .ci/check_wheel.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed. Name one: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check -r requirements.txt
	touch $@

$(VENV)/.installed-dev: requirements-dev.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --no-compile -r requirements-dev.txt
	touch $@ $(VENV)/.installed
