# shellcheck shell=bash
# Completion for the multiop tools. The words come from --help, so they follow the installed tool.

_multiop() {
    local tool=${1%-mpi} word=$2 previous=$3 words=
    # The first words of the lines under the headings that match $1.
    _multiop_listed() {
        "$tool" --help | awk -v heading="^($1)" '/^[^ ]/ { on = $0 ~ heading; next } on { print $1 }'
    }
    case $previous:$word in
    *:-*) words=$("$tool" --help | sed -nE 's/^ {2,6}(-., )?(--[a-z-]+).*/\2/p') ;;
    --time:*) words=$(_multiop_listed 'Time') ;;
    --method:*) words=$(_multiop_listed 'Methods') ;;
    --nodes:*) words='chebyshev uniform gauss' ;;
    --emit:*) words='c fortran python latex' ;;
    *mo-solve:* | *mo-solve-mpi:*) words=$(_multiop_listed 'Problems') ;;
    *mo-coeffs:*) words=$("$tool" --list | awk '!/^#/ { sub(/N$/, "", $1); print $1 }') ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _multiop mo-coeffs mo-spectrum mo-stability mo-quad mo-apply mo-solve mo-solve-mpi
