#!/bin/sh
# gatepost's hook: it runs your own hook, then the gate.
# `gatepost init` rewrites this file and `gatepost uninstall` removes it, so do not edit it.
# shellcheck disable=SC1090,SC2093

# pre-commit, pre-merge-commit or pre-push. Empty where the hook file sources this script.
gatepost_hook=''
# The folder whose node_modules holds gatepost, from the top of the work tree.
gatepost_package='.'
# The name under which your own hook is kept, beside this file.
gatepost_kept=''
# The shell that runs the hook file a second time, to reach your own commands.
gatepost_shell=''

# That second run. The value tells it from the hook of a git command that your hook starts.
if [ "${GATEPOST_RERUN-}" = "$PWD $0 $*" ]; then
  [ -n "$gatepost_kept" ] || return 0
  . "${0%/*}/$gatepost_kept"
  exit
fi
set +e

# Reads where node and the CLI were when `gatepost init` ran in this clone.
read_record() {
  record=.git/gatepost-install
  [ -f "$record" ] || record=$(git rev-parse --git-common-dir)/gatepost-install
  recorded_node='' recorded_cli=''
  [ ! -f "$record" ] || { IFS= read -r recorded_node && IFS= read -r recorded_cli; } <"$record"
}

has() {
  command -v "$1" >/dev/null 2>&1
}

# A desktop client reads no shell profile. `pwd` spells a Windows folder without its colon.
find_node() {
  has node && return
  read_record
  [ ! -x "$recorded_node" ] || PATH=$PATH:$(cd "${recorded_node%/*}" && pwd)
  export PATH
}

has_own_hook() {
  if [ -n "$gatepost_kept" ]; then [ -x "${0%/*}/$gatepost_kept" ]; else [ -n "$gatepost_shell" ]; fi
}

run_own_hook() {
  if [ -n "$gatepost_shell" ]; then
    GATEPOST_RERUN="$PWD $0 $*" $gatepost_shell "$0" "$@"
  else
    "${0%/*}/$gatepost_kept" "$@"
  fi
}

give_up() {
  echo "gatepost: $1" >&2
  exit 2
}

run_gatepost() {
  for bin in "$gatepost_package/node_modules/.bin/gatepost" node_modules/.bin/gatepost; do
    [ -x "$bin" ] || continue
    has node || give_up "PATH has no node: install Node.js, then run \`gatepost init\` in a terminal."
    exec "./$bin" "$@"
  done
  has gatepost && exec gatepost "$@"
  read_record
  if [ -f "$recorded_cli" ]; then
    [ -x "$recorded_node" ] && exec "$recorded_node" "$recorded_cli" "$@"
    has node && exec node "$recorded_cli" "$@"
  fi
  give_up "not found: install this project's dependencies, or install gatepost-cli and run \`gatepost init\`."
}

run_commit_hook() {
  if has_own_hook; then run_own_hook "$@" || exit; fi
  # Node would spend most of its start-up on these certificates, and `check` uses no network.
  unset NODE_EXTRA_CA_CERTS
  run_gatepost check
}

run_push_hook() {
  has_own_hook || run_gatepost pre-push "$@"
  # git writes the pushed refs once, and both readers need all of them.
  refs=''
  while IFS= read -r ref || [ -n "$ref" ]; do
    refs="$refs$ref
"
  done
  printf %s "$refs" | run_own_hook "$@" || exit
  printf %s "$refs" | run_gatepost pre-push "$@"
  exit
}

find_node
case ${gatepost_hook:-${0##*/}} in
  pre-push*) run_push_hook "$@" ;;
  *) run_commit_hook "$@" ;;
esac
# The end of gatepost's hook. No line below this one would run.
