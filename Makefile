PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: demo test corpus

demo: $(INSTALLED)
	$(BIN)/masp-cad plan samples/gearbox/gearbox.step --bom samples/gearbox/bom.csv \
		--line samples/gearbox/line.toml --out out/demo

test: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2

# Plans all public assemblies and replays each plan against its B-rep; about five minutes.
corpus: $(INSTALLED)
	$(BIN)/python -m benchmarks.corpus

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable '.[test]'
	touch $@
