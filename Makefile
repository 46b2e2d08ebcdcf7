PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-paraview test-lowest validate lint

demo: $(VENV)/installed
	$(BIN)/weldscreen run sample_models/tube_on_rhs/job.toml

test: $(VENV)/installed-test
	$(BIN)/pytest -n auto

# Needs Debian's python3-paraview and xvfb.
test-paraview: $(VENV)/installed-test
	WELDSCREEN_REQUIRE_TOOLS=1 $(BIN)/pytest plugins/paraview/test_in_paraview.py

# The tests on the oldest release of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)/lowest
	sed -n 's/^ *"\([a-z0-9-]*\)>=\([0-9.]*\)",$$/\1==\2/p' pyproject.toml > $(VENV)/lowest/pins.txt
	$(VENV)/lowest/bin/pip install --quiet -r $(VENV)/lowest/pins.txt -e ".[test]"
	$(VENV)/lowest/bin/pytest -n auto

# Studies that are too long for every change.
validate: $(VENV)/installed-test
	$(BIN)/python benchmarks/details/run.py
	$(BIN)/python benchmarks/sections/run.py
	$(BIN)/python benchmarks/sections/random_sections.py
	$(BIN)/python benchmarks/solids/random_weldments.py 0 200
	$(BIN)/python benchmarks/solids/random_weldments.py 52000 50
	$(BIN)/python benchmarks/solids/accuracy.py
	$(BIN)/python benchmarks/spectral.py
	WELDSCREEN_SEEDS=8 $(BIN)/pytest -n auto tests/methods/test_properties.py tests/methods/test_bounds.py

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e ".[$*]"
	touch $@
