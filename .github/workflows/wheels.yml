# Builds a wheel for each platform and tests that wheel. Nothing is published from here.
name: wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Zig links against glibc 2.17.
          - { os: ubuntu-latest, flags: --zig --compatibility manylinux2014 }
          - { os: macos-latest, flags: "" }
          - { os: windows-latest, flags: "" }
    runs-on: ${{ matrix.os }}
    steps:
      - name: Keep line ends, and the links to the licences
        run: git config --global core.autocrlf false && git config --global core.symlinks true
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - run: cargo test --locked
      - run: pip install 'maturin[zig]>=1.9.4,<2'
      - run: maturin build --release --locked -m crates/python/Cargo.toml -o dist ${{ matrix.flags }}
      - run: pip install "$(ls dist/*.whl)[test]"
      - run: >
          pytest -c crates/python/pyproject.toml crates/python/tests crates/python/README.md
          docs/python.md docs/tutorial.md docs/gradients.md
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl

  crates:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - run: cargo package --locked --workspace --exclude matchdist-python --exclude matchdist-benches --exclude xtask
