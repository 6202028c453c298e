# Tries the root action.yml on a fixture. The fixture is written here, because gatepost scans this
# repository and must find nothing in it.
name: Action

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  fixture:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4

      - name: Write a fixture with one upward import
        run: |
          git init --quiet fixture
          mkdir fixture/a1_at_functions fixture/a3_og_features
          echo 'export const cart = [];' >fixture/a3_og_features/cart.js
          echo "import '../a3_og_features/cart.js';" >fixture/a1_at_functions/count.js

      - name: Pass below the threshold
        uses: ./
        with: { path: fixture, fail-on: critical, upload: false }

      - name: Fail at the threshold
        id: failing
        continue-on-error: true
        uses: ./
        with: { path: fixture, upload: false }

      - name: Check that it failed for the import
        env:
          OUTCOME: ${{ steps.failing.outcome }}
          EXIT_CODE: ${{ steps.failing.outputs.exit-code }}
          SARIF_FILE: ${{ steps.failing.outputs.sarif-file }}
        run: |
          test "$OUTCOME" = failure
          test "$EXIT_CODE" = 1
          grep -q a1_at_functions/count.js "$SARIF_FILE"
