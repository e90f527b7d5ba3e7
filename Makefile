PYTHON ?= python3
BIN := .venv/bin
# An installed uv is used if there is one; otherwise it goes into the local environment.
SYSTEM_UV := $(shell command -v uv)
UV := $(or $(SYSTEM_UV),$(BIN)/uv)

# As the command does for itself: idle threads would spin on the cores that other processes need.
export OPENBLAS_NUM_THREADS ?= 1
# The tests start many processes, and each would compile the modules anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test lint lock docs benchmarks

demo: install
	@$(BIN)/toughdb demo

install: .venv/.installed

.venv/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "toughdb needs Python 3.11 or later: make PYTHON=python3.12")'
ifeq ($(SYSTEM_UV),)
	@test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet uv; }
else
	@test -x $(BIN)/python || uv venv --quiet --python $(PYTHON) .venv
endif
	@echo "Installing toughdb into .venv" >&2
	@$(UV) pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.lock
	@$(UV) pip install --quiet --python $(BIN)/python --no-deps --editable .
	@$(BIN)/python -m compileall -q service workers migrations
	@touch $@

test: install
	$(BIN)/python -m pytest -n 4 --dist worksteal -q

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

lock:
	$(UV) pip compile --quiet --universal --python-version 3.11 --extra dev --no-annotate \
		--custom-compile-command "make lock" --output-file requirements.lock pyproject.toml

benchmarks: install
	$(BIN)/python -m benchmarks.archive
	$(BIN)/python -m benchmarks.laboratory
	$(BIN)/python -m benchmarks.faulty
	$(BIN)/python -m benchmarks.undo
	$(BIN)/python -m benchmarks.assessment

docs: install
	$(BIN)/python tools/warning_page.py > docs/reference/warnings.md
