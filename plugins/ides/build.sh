#!/bin/sh
# Builds the plugin's jar, which is committed so that building the crate needs no Java.
# With --check, fails if the committed jar is not what the source gives. Needs JDK 17 (17.0.3 or later).
#
# api/ declares the few parts of IDES that the plugin uses, and stays out of the jar. A wrong
# signature there still compiles, so run tests/ides with IDES_JAR after changing it.
set -eu
cd "$(dirname "$0")"
export LC_ALL=C
name=subobserver.ides.OpacityPlugin.jar
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

javac --release 8 -encoding UTF-8 -Xlint:all -Werror -sourcepath api -implicit:none -d "$work" src/subobserver/ides/*.java
(cd "$work" && jar --create --file "$name" --no-manifest --no-compress --date 2000-01-01T00:00:00Z subobserver/ides/*.class)

if [ "${1-}" != --check ]; then
    cp "$work/$name" "$name"
elif ! cmp -s "$work/$name" "$name"; then
    echo "plugins/ides/$name differs from its source: run plugins/ides/build.sh" >&2
    exit 1
fi
