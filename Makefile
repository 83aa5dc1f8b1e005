PYTHON ?= python3
BIN := .venv/bin
FLOOR_TESTS := tests/package/test_floors.py tests/spec tests/running/test_locks.py tests/beams/test_contours.py \
	tests/pixel/test_dxf_outlines.py tests/heuristics/test_fitness.py tests/repository/test_init.py \
	tests/package/test_manual.py::test_the_generated_pages_are_current

.PHONY: demo test test-slow test-floors lint docs

demo: .venv/.installed
	$(BIN)/rfa build specs/p2-ring-patch.toml

test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile -m "not slow"

# The tests that run an outside program or a long study.
test-slow: .venv/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile -m slow

# A quick slice of the tests, on the lowest version of each dependency that pyproject.toml allows.
test-floors: .venv-floors/.installed
	.venv-floors/bin/pytest -q $(FLOOR_TESTS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.installed-dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --quiet
	@echo "open build/site/index.html"

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/.installed

.venv-floors/.installed: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) .ci/floors.py > .venv-floors/floors.txt
	.venv-floors/bin/python -m pip install --quiet --constraint .venv-floors/floors.txt -e . pytest hypothesis pyyaml
	touch $@
