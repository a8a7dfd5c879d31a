#!/bin/sh
# Exits with 0 if the tool proves one program, and refutes another with a witness.
set -eu
tool=$(cd "$(dirname "$0")" && pwd)/bin/proofspace
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

expect() {
  echo "int main() { int x = 1; while (x > 0) $2; }" > task.c
  verdict=$("$tool" svcomp task.c | head -n 1)
  echo "expected $1, got $verdict"
  [ "$verdict" = "$1" ]
}

"$tool" --version
expect true 'x--'
expect 'false(termination)' 'x = 1'
[ -s witness.yml ] && [ -s witness.graphml ]
