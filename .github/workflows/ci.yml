name: Test, build and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - uses: actions/cache@v4
        with:
          path: data/cache
          key: field-data-${{ hashFiles('data/registry.json') }}
      # .ci/run downloads nothing. Given this folder, it fails rather than publish stand-ins.
      - run: mkdir -p data/cache && make data
      - run: .ci/run
        env:
          SEISINTERP_DATA: ${{ github.workspace }}/data/cache
      - uses: actions/upload-pages-artifact@v3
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
        uses: actions/deploy-pages@v4
