PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: run test lint bench image generate setup tools

run: setup  ## Solve the example month through a server of its own
	$(BIN)/python examples/run.py

test: lint setup tools  ## Every check
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --follow-imports silent --cache-dir .mypy_cache/win32 client
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python scripts/generate.py --check

bench: setup  ## ARGS="--help" lists the benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

image:  ## Build the image with no Docker engine and no registry, and try it. Run it as root
	$(PYTHON) scripts/image/build.py

generate: $(READY)  ## After a change to the protos
	$(BIN)/python scripts/generate.py

setup: $(READY)
	$(BIN)/bucketwheel plugin prepare

tools: $(READY)  ## The programs that tests drive, from apt; APT=no leaves the system alone
	$(if $(filter no,$(APT)),,$(BIN)/python scripts/tools.py)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
