# For a tag such as v0.1.0: builds and tests the wheels, and attaches them to a draft release. It publishes to no index.
# This file has passed actionlint, but has never run. Only the Linux x86-64 wheel has been built and tested, by scripts/wheel.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --profile release --out target/wheels
          manylinux: "2_28"
          before-script-linux: dnf install -y clang-devel cmake
      - name: Test the wheel
        run: |
          python -m pip install target/wheels/*.whl highspy igraph networkx openpyxl pandas pytest rustworkx scipy
          python -m pytest --ignore python/tests/test_manual.py
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: target/wheels/*.whl

  draft:
    if: github.ref_type == 'tag'
    needs: wheel
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./*.whl --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
