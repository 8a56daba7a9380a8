# Bash completion for meshprep's commands. Their options are read from their own --help.

_meshprep() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} help choices
    COMPREPLY=()
    # Bash splits --method=metis into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    help=$("${1/#\~\//$HOME/}" --help 2>/dev/null)
    case ${1##*/}:$before in
    mesh-partition:-m | mesh-partition:--method | mesh-prepare:-m | mesh-prepare:--method)
        choices='metis scotch hilbert morton file multilevel'
        ;;
    mesh-ghost:--via | mesh-prepare:--via) choices='node edge face' ;;
    mesh-prepare:-s | mesh-prepare:--stages) choices='partition ghost faces lnodes' ;;
    mesh-export:-f | mesh-export:--format) choices='vtu msh xdmf svg' ;;
    *)
        # With no reply, bash offers the names of files.
        [[ $word == -* ]] || return 0
        choices=$(sed -nE 's/^ +(-[[:alnum:]], +)?(--[[:alnum:]-]+).*/\2/p' <<<"$help")
        ;;
    esac
    compopt +o default 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _meshprep \
    mesh-prepare mesh-partition mesh-ghost mesh-faces mesh-lnodes mesh-info mesh-export
