# Every target sets up what it needs in a local virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Worker processes fill the cores; more threads would only get in their way.
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

.PHONY: demo test coverage lint docs bench replicate calibrate dist

demo: $(VENV)/.garch
	@$(BIN)/python examples/demo.py

test: $(VENV)/.test
	$(ONE_THREAD) $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile $(ARGS)

coverage:
	$(MAKE) test ARGS=--cov

lint: $(VENV)/.lint $(VENV)/.plot
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.docs
	$(BIN)/python docs/catalogue.py
	$(BIN)/sphinx-build -q -W --keep-going docs docs/_build/html

bench: $(VENV)/.bench
	$(ONE_THREAD) $(BIN)/python -m benchmarks.speed $(ARGS)

replicate: $(VENV)/.bench
	$(ONE_THREAD) $(BIN)/python -m benchmarks.replication $(ARGS)

calibrate: $(VENV)/.bench
	$(ONE_THREAD) $(BIN)/python -m benchmarks.calibration $(ARGS)

dist: $(BIN)/python
	$(BIN)/python -m pip install -q build
	$(BIN)/python -m build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

# A stamp for each extra that has been installed.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	@touch $@
