PYTHON ?= python3
PYTHONS ?= python3.11 python3.13
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: setup demo lint kernels test test-long install-test corpus measures

demo: $(INSTALLED)
	$(BIN)/masp-cad plan samples/gearbox/gearbox.step --bom samples/gearbox/bom.csv \
		--line samples/gearbox/line.toml --out out/demo

setup: $(INSTALLED)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Compiles the main job's kernels once, beside the linters, rather than in each test process.
kernels: $(INSTALLED)
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && MASP_CAD_CACHE="$$scratch" \
		$(BIN)/masp-cad plan samples/gearbox/gearbox.step --line samples/gearbox/line.toml \
		--bom samples/gearbox/bom.csv --iterations 1 --out "$$scratch/out" > /dev/null

test: $(INSTALLED)
	$(MAKE) --no-print-directory -j 2 lint kernels
	$(BIN)/pytest -n 2 -m 'not long'

test-long: $(INSTALLED)
	$(BIN)/pytest -n 2 -m long

# Installs the last commit as wheel, sdist and git URL on each of PYTHONS, and plans with each.
# The first of PYTHONS, which should be the oldest, also tries our dependencies' lowest versions.
install-test: $(INSTALLED)
	$(BIN)/python -m tests.install.matrix $(PYTHONS)

# Plans all public assemblies and replays each plan against its B-rep; about ten minutes.
corpus: $(INSTALLED)
	$(BIN)/python -m benchmarks.corpus --jobs 2

# Measures how far a fitter would follow the plans: of all public products, with weights fitted
# without their designer and then with names hidden too; and of generated products.
measures: $(INSTALLED)
	$(BIN)/python -m benchmarks.fitter --held-out --jobs 2 --meshes out/meshes
	$(BIN)/python -m benchmarks.fitter --held-out --jobs 2 --meshes out/meshes --anonymous
	$(BIN)/python -m benchmarks.known_answers --jobs 2

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable '.[test]'
	touch $@
