# Runs the Blender tests on the official builds, with the package that is built on each system.
name: Blender

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        series: ["4.2", "4.5", "5.0"]
        system:
          - { platform: linux-x64, runner: ubuntu-24.04, ending: tar.xz }
          - { platform: windows-x64, runner: windows-2022, ending: zip }
          - { platform: macos-arm64, runner: macos-15, ending: dmg }
    runs-on: ${{ matrix.system.runner }}
    env:
      SERIES: ${{ matrix.series }}
      PLATFORM: ${{ matrix.system.platform }}
      ENDING: ${{ matrix.system.ending }}
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with: { dotnet-version: "10.0.x" }
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: python -m pip install numpy pillow pytest

      - if: runner.os == 'Linux'
        run: |
          build/setup.sh build dist
          sudo apt-get install --yes assimp-utils parallel xvfb libgl1-mesa-dri libegl1 libsm6 libxi6 libxkbcommon0
      - run: python build/packages.py dist "$PLATFORM"

      - name: Fetch the latest Blender of the series
        run: |
          releases=https://download.blender.org/release/Blender$SERIES
          file=$(curl -fsSL "$releases/" | grep -oE "blender-[0-9.]+-$PLATFORM\.$ENDING" | sort -V | tail -n 1)
          mkdir -p out/blender && cd out/blender
          curl -fsSLO "$releases/$file"
          case $ENDING in
            tar.xz) tar -xf "$file" && program=$(echo "$PWD"/*/blender) ;;
            zip) 7z x "$file" >/dev/null && program=$(cygpath -w "$PWD"/*/blender.exe) ;;
            dmg) hdiutil attach -mountpoint "$PWD/disk" "$file" && program=$PWD/disk/Blender.app/Contents/MacOS/Blender ;;
          esac
          echo "TEXGRAFT_BLENDERS=$program" >>"$GITHUB_ENV"

      # Windows and macOS leave out the tests that need Xvfb, assimp, GNU parallel or a shell.
      - name: Test
        env:
          CHOSEN: ${{ runner.os != 'Linux' && 'not (test_window or test_exports or gnu_parallel or batch_guide)' || '' }}
        run: TEXGRAFT_ZIP=$(echo dist/texgraft-*-"$PLATFORM".zip) python -m pytest -q -rsfE tests/blender -k "$CHOSEN"
