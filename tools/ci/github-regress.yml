# A regression over four runners. Copy this file into .github/workflows/.
name: regress

on: [push, pull_request]

permissions:
  contents: read

env:
  RTL: rtl
  TESTS: 2800

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - run: cargo build --release --locked -p lm12xx
      - uses: actions/upload-artifact@v7
        with:
          name: lm12xx
          path: target/release/lm12xx

  shard:
    needs: build
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: lm12xx
      - run: tools/install.sh verilator && chmod +x lm12xx
      - run: ./lm12xx regress --rtl "$RTL" --tests "$TESTS" --shard "$SHARD" --out results
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: results

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: lm12xx
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: results
          merge-multiple: true
      - run: chmod +x lm12xx
      - run: ./lm12xx merge results --out results --junit results/junit.xml
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: results
          path: results
