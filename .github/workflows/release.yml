name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: make release
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes target/assets/*
        env:
          GH_TOKEN: ${{ github.token }}
