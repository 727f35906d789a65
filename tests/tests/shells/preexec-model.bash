# shellcheck shell=bash
# Behaves as bash-preexec does where others can get in its way: at the first prompt it wraps PROMPT_COMMAND, and its
# DEBUG trap takes the first command after __bp_interactive_mode for the user's.

__bp_interactive_mode() { armed=yes; }

on_debug() {
    [[ ${armed-} && ! ${READLINE_POINT-} ]] || return 0
    armed=''
    local IFS=$'\n'
    [[ $IFS${PROMPT_COMMAND[*]}$IFS != *$IFS"$BASH_COMMAND"$IFS* ]] || return 0
    preexec "$(history 1 | cut -c 8-)"
}

take_over() {
    PROMPT_COMMAND=("${PROMPT_COMMAND[@]//take_over/:}" __bp_interactive_mode)
    PROMPT_COMMAND[0]=$'precmd\n'${PROMPT_COMMAND[0]}
    trap on_debug DEBUG
    __bp_interactive_mode
}

PROMPT_COMMAND[0]=${PROMPT_COMMAND:+${PROMPT_COMMAND[0]}$'\n'}take_over
