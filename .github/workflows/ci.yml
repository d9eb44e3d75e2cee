name: Test, build and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The macOS run is untried: so far the lock has only been resolved for that system.
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    continue-on-error: ${{ matrix.os != 'ubuntu-latest' }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache@v6
        with:
          path: data/cache
          key: field-data-${{ hashFiles('data/registry.json') }}
      # .ci/run downloads nothing. Given this folder, it fails rather than publish stand-ins.
      # The tests that need the authors' outputs or foreign files skip, and pytest lists them.
      - run: mkdir -p data/cache && make data
      - run: .ci/run
        env:
          SEISINTERP_DATA: ${{ github.workspace }}/data/cache
      - if: matrix.os == 'ubuntu-latest'
        uses: actions/upload-pages-artifact@v5
        with:
          path: build/book

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
