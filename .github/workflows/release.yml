# Builds a wheel and a program for each platform, and attaches them to a draft release for the tag.
# It has not been tried yet.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # The program has a target folder of its own, so that the wheel reuses nothing that was linked for it.
      - name: Build the program, on macOS and Windows
        if: runner.os != 'Linux'
        run: |
          rustup update stable
          cargo build --release --locked --target-dir target-program
      # On Linux both are built in the manylinux container, so both run on a cluster with glibc 2.28.
      - name: Build the wheel, and on Linux the program
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          before-script-linux: cargo build --release --locked --target-dir target-program
          args: --release --locked --out wheels
      - name: Pack the program
        run: |
          mkdir dist cgks
          cp "target-program/release/cgks$([ "$RUNNER_OS" != Windows ] || echo .exe)" README.md LICENSE-* cgks
          tar -czf dist/cgks-${{ matrix.target }}.tar.gz cgks
          mv cgks "$RUNNER_TEMP/program"
          cp wheels/*.whl dist
      - name: Test the wheel against the program, on the CPU
        run: |
          pip install pytest dist/*.whl
          CGKS_COMMAND="$RUNNER_TEMP/program/cgks" pytest -k "not gpu"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
