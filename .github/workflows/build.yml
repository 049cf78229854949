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
        # A Linux bundle needs at least the glibc that it was built on, so that system is an old one.
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Install the libraries that Qt needs, and that the bundle takes along
        if: runner.os == 'Linux'
        run: >-
          sudo apt-get update && sudo apt-get install -y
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
      - name: Pack it, since an artifact keeps neither links nor permissions
        if: runner.os != 'Windows'
        run: tar -C dist -czf RehabGym.tar.gz ${{ runner.os == 'macOS' && 'RehabGym.app' || 'RehabGym' }}
      - uses: actions/upload-artifact@v4
        with:
          name: RehabGym-${{ runner.os }}-${{ runner.arch }}
          path: ${{ runner.os == 'Windows' && 'dist/RehabGym' || 'RehabGym.tar.gz' }}
          if-no-files-found: error
