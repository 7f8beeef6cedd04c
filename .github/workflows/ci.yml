name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      CHROMIUM: google-chrome  # the runner has both; Ubuntu's own packages are snaps
      FIREFOX: firefox
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          name: book
          path: _build/html
          retention-days: 30

  deploy:
    # Off until the repository's variable DEPLOY_BOOK is "true"; the README says how.
    if: github.event_name == 'push' && github.ref == 'refs/heads/main' && vars.DEPLOY_BOOK == 'true'
    needs: check
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.publish.outputs.page_url }}
    steps:
      - id: publish
        uses: actions/deploy-pages@v5
        with:
          artifact_name: book
