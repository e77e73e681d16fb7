name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: nightly

jobs:
  # From the sources, so that a new suite cannot be forgotten.
  list:
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    outputs:
      suites: ${{ steps.list.outputs.suites }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - id: list
        run: |
          suites=$(.ci/long-suites)
          echo "suites=$suites" >>"$GITHUB_OUTPUT"

  suite:
    name: ${{ matrix.suite }}
    needs: list
    runs-on: ubuntu-24.04
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        suite: ${{ fromJSON(needs.list.outputs.suites) }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      # The last one is the default. Trino's is found through JAVA_HOME_25_X64.
      - uses: actions/setup-java@b6effb05e454b25005698d916606bdc6ffcbf961 # v5.7.0
        with:
          distribution: temurin
          java-version: |
            25
            17
          cache: maven
      - name: Install the Python clients
        run: |
          python3 -m venv target/ci-tools
          target/ci-tools/bin/pip install --quiet --requirement .ci/requirements.txt
      - if: matrix.suite == 'RealStoreSuite'
        run: |
          conda install --yes --quiet --override-channels --channel conda-forge micromamba
          PATH=$CONDA/bin:$PATH .ci/real-store
      - run: mvn --batch-mode --no-transfer-progress verify -Psuite -Dit.test="$SUITE" -Dfaults=.
        env:
          SUITE: ${{ matrix.suite }}
          BIDLAKE_TEST_PYTHON: ${{ github.workspace }}/target/ci-tools/bin/python
          # A suite that lacks a tool fails, where it would be skipped.
          BIDLAKE_TEST_REQUIRE_TOOLS: "true"
      - if: failure()
        uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: logs-${{ matrix.suite }}
          path: |
            e2e/target/**/logs/
            **/target/*-reports/
          retention-days: 7
