name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: windows-latest
          - os: macos-latest
          - os: macos-15-intel
          # A Linux bundle needs at least the glibc that it was built on. An old container outlasts an old runner.
          - os: ubuntu-latest
            container: ubuntu:22.04
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - name: Prepare the container, and keep the runner's own Pythons out of it
        if: runner.os == 'Linux'
        run: |
          apt-get update && apt-get install -y git ca-certificates lsb-release binutils libsqlite3-0 libexpat1
          mkdir /opt/pythons
          printf 'AGENT_TOOLSDIRECTORY=/opt/pythons\nDEBIAN_FRONTEND=noninteractive\nLANG=C.UTF-8\n' >> "$GITHUB_ENV"
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Install the libraries that Qt needs, and that the bundle takes along
        if: runner.os == 'Linux'
        run: >-
          apt-get install -y tzdata
          libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libcups2 fonts-dejavu-core
          libxkbcommon0 libxkbcommon-x11-0 libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1
          libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-sync1 libxcb-xfixes0
      - name: Show Windows' fonts to Qt's offscreen platform
        if: runner.os == 'Windows'
        run: echo 'QT_QPA_FONTDIR=C:\Windows\Fonts' >> "$GITHUB_ENV"
      - run: python main.py test
      - name: Build the bundle, and try it
        if: ${{ !cancelled() }}
        run: python main.py bundle
      - uses: actions/upload-artifact@v4
        with:
          name: RehabGym-${{ runner.os }}-${{ runner.arch }}
          # Only the archive that was tried: an artifact keeps no links, permissions, or folders that begin with a dot.
          path: |
            dist/RehabGym.zip
            dist/RehabGym.tar.gz
          if-no-files-found: error
