name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    name: ${{ matrix.name }}
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - name: linters-and-tests
            command: .ci/run
          - name: StatementSuite
            command: mvn --batch-mode --no-transfer-progress verify -Psuite -Dit.test=StatementSuite
          - name: SettlementSuite
            command: mvn --batch-mode --no-transfer-progress verify -Psuite -Dit.test=SettlementSuite
          - name: SecuredSuite
            command: mvn --batch-mode --no-transfer-progress verify -Psuite -Dit.test=SecuredSuite
          - name: ToolsSuite
            command: mvn --batch-mode --no-transfer-progress verify -Psuite -Dit.test=ToolsSuite
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
          # UpgradeSuite builds the released commits.
          fetch-depth: 0
      # The last one is the default. Trino's is found through JAVA_HOME_25_X64.
      - uses: actions/setup-java@b6effb05e454b25005698d916606bdc6ffcbf961 # v5.7.0
        with:
          distribution: temurin
          java-version: |
            25
            17
          cache: maven
      - run: ${{ matrix.command }}
      - if: failure()
        uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: logs-${{ matrix.name }}
          path: |
            e2e/target/**/logs/
            **/target/*-reports/
          retention-days: 7

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - name: Start
        run: |
          deploy/compose/secrets
          docker compose up --wait --wait-timeout 900 --quiet-pull
      - name: Verify
        run: |
          docker compose exec -T monitor bidlake check
          docker compose exec -T monitor bidlake generate --requests 5000 --history 30m
          docker compose stop generator
          docker compose exec -T monitor bidlake verify
      - name: Verify after every container has been replaced
        run: |
          docker compose down
          docker compose up --wait --wait-timeout 900
          docker compose exec -T monitor bidlake generate --requests 5000 --history 30m
          docker compose stop generator
          docker compose exec -T monitor bidlake maintain
          docker compose exec -T monitor bidlake verify
      - name: Start the profiles
        run: docker compose --profile '*' up --wait --wait-timeout 900 --quiet-pull
      - name: Show the logs
        if: failure()
        run: |
          docker compose --profile '*' ps --all
          docker compose --profile '*' logs --tail 300

  build-release:
    if: github.ref_type == 'tag'
    needs: [test, compose]
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      # No cache, so that nothing of an earlier run gets into a release.
      - uses: actions/setup-java@b6effb05e454b25005698d916606bdc6ffcbf961 # v5.7.0
        with:
          distribution: temurin
          java-version: "17"
      - run: mvn --batch-mode --no-transfer-progress package -Dmaven.test.skip=true --projects '!e2e'
      - name: Gather the files, if the tag names the pom's version
        run: |
          mkdir -p target/publish
          cp "release/target/bidlake-${GITHUB_REF_NAME#v}.tar.gz" enrich-job/target/bidlake-job.jar \
            connect-smt/target/bidlake-connect.zip iceberg-sink/target/bidlake-iceberg-sink.zip target/publish
          cd target/publish
          sha256sum bidlake-* >SHA256SUMS
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: release
          path: target/publish
          retention-days: 1

  # Apart from the build, so that no Maven plugin runs beside a token that can write.
  publish-release:
    needs: build-release
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: release
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes bidlake-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
