PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
NODE_BIN := browser/node_modules/.bin
NODE_READY := browser/node_modules/.ready

.PHONY: run test lint lint-browser bench image generate bundle setup tools

run: setup  ## Solve the example month through a server of its own
	$(BIN)/python examples/run.py

test: tools lint setup  ## Every check. Three at a time, as many tests wait on servers
	$(BIN)/pytest -n 3 --dist loadfile

lint: $(READY) lint-browser
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --follow-imports silent --cache-dir .mypy_cache/win32 client
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf format --diff --exit-code
	$(BIN)/python scripts/generate.py --check

lint-browser: $(NODE_READY)
	$(NODE_BIN)/biome ci --error-on-warnings --colors=off
	$(NODE_BIN)/tsc --project browser
	node browser/bundle.js --check

bench: setup  ## ARGS="--help" lists the benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

image:  ## Build the image with no Docker engine and no registry, and try it. Run it as root
	$(PYTHON) scripts/image/build.py

generate: $(READY)  ## After a change to the protos
	$(BIN)/python scripts/generate.py

bundle: $(NODE_READY)  ## After a change in browser/
	$(NODE_BIN)/biome check --write
	node browser/bundle.js

setup: $(READY)
	$(BIN)/bucketwheel plugin prepare

tools: $(READY)  ## The programs that tests drive, from apt; APT=no leaves the system alone
	$(if $(filter no,$(APT)),,$(BIN)/python scripts/tools.py)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

$(NODE_READY): browser/package-lock.json
	@command -v npm >/dev/null || { echo "The browser code needs Node and npm: run 'make tools'"; exit 1; }
	cd browser && npm ci --ignore-scripts --no-audit --no-fund --silent
	touch $@
