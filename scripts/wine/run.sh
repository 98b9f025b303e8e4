#!/usr/bin/env bash
# Runs a Windows command under Wine, in a copy of this checkout, with Node, CPython and gcc on the PATH.
#
#   bash scripts/wine/run.sh node dist/cli.cjs doctor
#
# It needs root, on Debian for x86-64. The first run sets everything up, in CPYTHON_FFI_WINE_CACHE
# or else in ~/.cache/cpython-ffi/wine. Runs that share that folder take turns.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
checkout=$(dirname "$(dirname "$here")")
cache=$(realpath -m "${CPYTHON_FFI_WINE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cpython-ffi/wine}")
root=$cache/root
source "$here/set-up.sh"

# Runs a Linux command in the root, where the cache is /wine. It has its own mounts, processes and
# network, so Wine reaches no other host, and nothing that Wine starts outlives the command or this
# script. It replaces the shell that calls it.
enter() {
  exec setpriv --pdeathsig KILL unshare --mount --net --pid --fork --kill-child bash -euc '
    cache=$1 root=$1/root && shift
    drive=$root/wine/prefix/drive_c
    mkdir -p "$root"/{proc,dev,tmp,wine} "$cache"/prefix/drive_c/{Python313,nodejs}
    mount -t proc proc "$root/proc"
    mount -t tmpfs tmpfs "$root/tmp"
    mount --rbind /dev "$root/dev"
    mount --bind "$cache" "$root/wine"
    mount --bind "$cache/python" "$drive/Python313"
    mount --bind "$cache/node" "$drive/nodejs"
    chroot "$root" /usr/bin/ip link set lo up
    chroot "$root" /usr/bin/env --chdir=/wine/project --ignore-environment "$@"
  ' enter "$cache" \
    PATH=/usr/lib/wine:/usr/bin HOME=/tmp USER=user LANG=C.UTF-8 \
    WINEPREFIX=/wine/prefix WINEDEBUG="${WINEDEBUG:--all}" \
    WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe=' \
    "${passed_on[@]}" "$@" </dev/null
}

[ $# != 0 ] || { echo "Usage: $0 COMMAND [ARGUMENT...]" >&2 && exit 2; }
[ "$(id -u)" = 0 ] || { echo "$0 needs root, to enter a Debian root of its own." >&2 && exit 2; }

# npm has no network here. It finds koffi in a cache, which knows it by this machine's registry.
passed_on=(npm_config_offline=true 'npm_config_cache=Z:\wine\npm' "npm_config_registry=$(npm config get registry)")
# What some tests need, and neither Debian nor the registries have for Windows.
passed_on+=('CPYTHON_FFI_UNOBTAINABLE=debug|chromium|git on|bash|clang|install-runtimes')
for name in CI NO_COLOR CPYTHON_FFI_STRICT; do
  [ -z "${!name:-}" ] || passed_on+=("$name=${!name}")
done

mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
set_up

# Node cannot write to a Linux pipe or terminal from under Wine, so it gets a file, which is followed.
: >"$cache/output"
enter wine64 "$@" >>"$cache/output" 2>&1 &
job=$!
tail --follow --lines=+1 --sleep-interval=0.1 --pid="$job" "$cache/output"
wait "$job"
