#!/bin/sh
# Installs this checkout in the folder given, with the commands bin/solver and bin/proofspace and a copy of Node.
# The folder can be moved or zipped, and any user can run it. It holds no symbolic link, for `zip -r` keeps none.
set -eu
mkdir -p "${1:?usage: install.sh FOLDER}/bin" "$1/runtime"
prefix=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."

node=$(node -p process.execPath)
cp "$node" "$prefix/runtime/node"
if ldd "$node" 2>/dev/null | grep -q libnode; then
  echo "install.sh: this Node needs libnode, so the folder runs only where that is. Use a build from nodejs.org." >&2
fi
node scripts/ready.mjs
archive=$(npm pack --silent --ignore-scripts --pack-destination "$prefix" | tail -n 1)
cp competitions/proofspace.py competitions/archive/README competitions/archive/smoketest.sh "$prefix"
cp LICENSE "$prefix/LICENSE"
if [ -f "${node%/*}/../LICENSE" ]; then cp "${node%/*}/../LICENSE" "$prefix/runtime/LICENSE"; fi

cd "$prefix"
echo '{ "private": true }' > package.json
npm install --no-save --no-audit --no-fund --no-bin-links --prefer-offline "./$archive"
rm -f "$archive" bin/solver bin/proofspace
for command in solver:solver proofspace:cli; do
  cat > "bin/${command%:*}" <<END
#!/bin/sh
home=\$(dirname "\$(readlink -f "\$0")")/..
exec "\$home/runtime/node" "\$home/node_modules/proofspace/dist/${command#*:}.js" "\$@"
END
done
chmod a+x bin/solver bin/proofspace smoketest.sh
chmod -R a+rX .
