# shellcheck shell=bash
# Sourced by the scripts: where things are, and how a build folder is set up.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Outside the checkout, and keyed by content, so that a fresh clone finds its work done.
export VARVE_CACHE=${VARVE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/varve}
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
export PYTHONDONTWRITEBYTECODE=1
# shellcheck disable=SC2034
venv=$VARVE_CACHE/venv

# configure FOLDER [CMAKE OPTION]...
configure() {
  local folder=$root/$1 generator=(-G Ninja)
  shift
  [[ ! -e $folder/CMakeCache.txt ]] || generator=()
  cmake -S "$root" -B "$folder" "${generator[@]}" -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@" >/dev/null
}
