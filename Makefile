PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet -c constraints.txt
APT := $(if $(filter 0,$(shell id -u)),,sudo) env DEBIAN_FRONTEND=noninteractive apt-get -qq

.PHONY: verify test proofs lint recheck wheel docs figures bench mutation

verify: .venv/core
	$(BIN)/ukmeans verify $(ARGS)

test: .venv/test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

# A fresh Debian or Ubuntu machine lacks Coq, and the part of Python that makes a venv.
proofs:
	{ command -v coqc || command -v rocq; } >/dev/null && $(PYTHON) -c 'import ensurepip' 2>/dev/null || \
	    { $(APT) update && $(APT) install -y --no-install-recommends coq libcoq-stdlib python3-venv; }
	$(MAKE) .venv/test
	$(BIN)/ukmeans verify --coq --profile quick
	$(BIN)/python -m proofs_check.coq
	$(BIN)/pytest -m coq --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

recheck: .venv/test
	$(BIN)/python -m proofs_check.proofs --recheck

wheel: .venv/test
	$(BIN)/pytest -m slow tests/test_installed.py

docs: .venv/test
	$(BIN)/python -m proofs_check.report.markdown docs

figures: .venv/core
	$(BIN)/ukmeans reproduce --out docs/figures $(if $(MNIST),--mnist $(MNIST),--fetch-mnist)

# FASHION_MNIST=DIR adds the tables on those images.
bench: .venv/test
	$(BIN)/python -m tests.benchmarks.workloads $(if $(FASHION_MNIST),--fashion-mnist $(FASHION_MNIST))
	$(BIN)/python -m tests.benchmarks.speed $(if $(FASHION_MNIST),--fashion-mnist $(FASHION_MNIST))
	$(BIN)/python -m tests.benchmarks.quality
	$(BIN)/python -m tests.benchmarks.streams
	$(BIN)/python -m tests.benchmarks.bounds $(FASHION_MNIST)
	$(BIN)/python -m tests.benchmarks.certify $(FASHION_MNIST)
	$(BIN)/python -m tests.benchmarks.reader
	$(BIN)/python -m tests.benchmarks.trials
	$(BIN)/python -m tests.benchmarks.quantum

mutation: .venv/dev
	$(BIN)/python -m tests.mutation $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

# Each file records that the extra of that name is installed.
.venv/lint .venv/test .venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e ".[$(@F)]"
	@touch $@ .venv/core $(if $(filter dev,$(@F)),.venv/lint .venv/test)
