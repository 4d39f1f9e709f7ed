# `make run` and `make test` set everything up, given Python 3.11 to 3.14.
PYTHON ?= python3
BIN := .venv/bin

DATA := $(firstword $(wildcard .data/california ../shared/data/california))
ifneq ($(DATA),)
export WILDFIRE_DATA_DIR ?= $(abspath $(DATA))
endif

.PHONY: run data test lint docs benchmarks check-live chromium pins

run: .venv/installed-
	$(BIN)/wildfire $(ARGS)

# The real files that some tests need, checked against their checksums.
data: .venv/installed-
	$(BIN)/python scripts/fetch_data.py .data

test: .venv/installed-test chromium
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Writes the manual to site/. A broken link or reference fails the build.
docs: .venv/installed-docs
	$(BIN)/zensical build --clean --strict

benchmarks: .venv/installed-test .venv/installed-peers chromium
	$(BIN)/python -m benchmarks $(ARGS)

# Needs a network, so it is no part of `make test`.
check-live: .venv/installed-
	$(BIN)/python scripts/check_live.py

# The system's Chromium if there is one or it can be installed; otherwise Playwright's own.
chromium: .venv/installed-test
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
	|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium fonts-dejavu-core; } \
	|| $(BIN)/playwright install --with-deps chromium

# Rewrites constraints.txt, and checks that every supported platform has wheels of the pins.
pins: $(BIN)/uv
	$(BIN)/uv pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 \
	--no-header --no-annotate -o constraints.txt
	$(BIN)/python scripts/check_pins.py

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q uv

INSTALL = $(BIN)/uv pip install -q --compile-bytecode --python $(BIN)/python -c constraints.txt -e

.venv/installed-: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) ".[$*]"
	@touch $@
