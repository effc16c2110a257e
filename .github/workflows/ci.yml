name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # The tests use Debian's DNS servers and browsers, and network namespaces, which need a privileged container.
    container:
      image: rust:1.95-bookworm
      options: --privileged
    steps:
      - uses: actions/checkout@v4
        with:
          # The compatibility test builds the first release.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Git and Firefox refuse to run as root in folders of another user.
      - run: chown -R root "$HOME" .
      - run: rustup component add clippy rustfmt
      - run: .ci/run
