#!/bin/sh
# Checks the JSDoc types of the pages' scripts. It needs npm, and installs into a temporary folder.
# The libraries are there for their type declarations: keep their versions those of assets/third_party.
set -eu

here=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cp -R "$here/assets" "$here/tsconfig.json" "$work"
cd "$work"
npm install --prefix . --no-save --no-package-lock --ignore-scripts --no-audit --no-fund --loglevel=error \
  typescript@5.9.3 preact@10.29.8 htm@3.1.1 uplot@1.6.32 >/dev/null
node_modules/.bin/tsc
