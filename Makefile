# Every target makes the environment first. Only `make test` uses MiniZinc and npm, if they are there.
PYTHON ?= python3
BIN = .venv/bin
# This release of the npm package is MiniZinc 2.10, built for WebAssembly.
NPM_MINIZINC = 4.5.1

.PHONY: demo test lint fuzz docs

demo: .venv/solver
	$(BIN)/lazuli setup --no-register
	$(BIN)/fzn-lazuli -f -v examples/kitchen.fzn

test: .venv/tools $(if $(shell command -v npm),build/minizinc-$(NPM_MINIZINC))
	$(BIN)/pytest -n auto --dist loadgroup -ra

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# For other seeds or kinds: make fuzz FUZZ="--kind store --first 500 --count 10000"
fuzz: .venv/tools
	LAZULI_MODE=checked $(BIN)/python -m tests.fuzz $(FUZZ)

docs: .venv/solver
	$(BIN)/python docs/generate.py

.venv/solver: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/tools: .venv/solver
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

build/minizinc-$(NPM_MINIZINC):
	npm install --prefix build --no-save --no-audit --no-fund --ignore-scripts minizinc@$(NPM_MINIZINC)
	touch $@
