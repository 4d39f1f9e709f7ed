name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  full:
    name: Lint, manual and every test
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Keep the real files between runs
        uses: actions/cache@v5
        with:
          path: .data
          key: data-${{ hashFiles('assets/sources.tsv', 'scripts/imports.tsv') }}
      - run: .ci/run

  short:
    name: Short run on ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 25
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.12" }
          # The newest Python for which every dependency has wheels.
          - { os: ubuntu-latest, python: "3.14" }
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --only-binary ":all:" -c constraints.txt -e ".[test]"
      - name: Write a briefing from the simulated demo
        run: wildfire report --dataset demo --region sierra-foothills --out briefing.pdf
      - name: Run the tests that need neither a browser nor the real files
        run: >-
          python -m pytest -n 2 --dist loadfile
          tests/test_deprecations.py
          tests/base/test_files.py
          tests/catalog/test_stored_formats.py
          tests/data/test_incident_dates.py
          tests/geo/test_grid.py
          tests/risk/test_likelihood.py
          tests/evaluation/test_scores.py
          tests/dashboard/test_frame.py
          tests/dashboard/test_background.py
