# Records zsh's commands. `edclient init` prints this, keys.zsh and the settings, to be read under zsh's default options
# and with no aliases. Functions run under the user's options, and zsh parses a $(...) only then.

zmodload -F zsh/datetime p:EPOCHREALTIME
zmodload zsh/parameter
typeset -g __editd_failures=0 __editd_entered='' __editd_hides='' __editd_is_running=''
# A helper that another release started may not know our questions.
if (( ! $+functions[__editd_ask] )); then
    typeset -g __editd_helper='' __editd_asked=0 __editd_has_had_file=''
    typeset -ga __editd_held_hooks=()
fi

# Status 0 if the helper is listening, 1 if it is gone, 2 if it is suspended.
__editd_listens() {
    local state=''
    [[ -n $__editd_helper && -r /proc/$__editd_helper/stat ]] && state=$(</proc/$__editd_helper/stat)
    case $state in
        *'(editd-shell) '[RSD]*) return 0 ;;
        *'(editd-shell) '[Tt]*) return 2 ;;
        *) return 1 ;;
    esac
}

__editd_connect() {
    __editd_listens && return
    [[ $? == 1 && -x $__editd_program ]] && ((__editd_failures < 3)) || return
    __editd_helper=$($__editd_program hook start $$ </dev/null) || ! ((++__editd_failures)) || return
    export EDITD_HOOK=$__editd_helper
}

__editd_send() {
    { __editd_connect && builtin print -rN -- '' "${@//$'\0'/}" >>/proc/$__editd_helper/fd/0 } 2>/dev/null
}

__editd_has_file() { [[ ${HISTFILE:-/dev/null} != /dev/null ]] && ((${SAVEHIST:-0} > 0)) }

# zsh does not tell one zshaddhistory hook what the others decide. So while a line is being read they are held back,
# and ours runs them.
__editd_hold_hooks() {
    __editd_release_hooks
    __editd_held_hooks=(${zshaddhistory_functions:#__editd_enter})
    zshaddhistory_functions=(__editd_enter)
    (( $+functions[zshaddhistory] )) || return 0
    __editd_held_hooks=(zshaddhistory $__editd_held_hooks)
    builtin disable -f zshaddhistory
}

__editd_release_hooks() {
    builtin emulate -LR zsh
    [[ $__editd_held_hooks[1] != zshaddhistory ]] || builtin enable -f zshaddhistory
    zshaddhistory_functions=(${__editd_held_hooks:#zshaddhistory} ${zshaddhistory_functions:|__editd_held_hooks})
    __editd_held_hooks=()
}

# zsh runs this for every line, also for one that it cannot parse, which never reaches preexec.
__editd_enter() {
    { builtin unsetopt xtrace } 2>/dev/null
    local __editd_hook __editd_verdict=0 __editd_status
    local -a __editd_hooks
    __editd_hooks=("${__editd_held_hooks[@]}")
    __editd_release_hooks
    for __editd_hook in "${__editd_hooks[@]}"; do
        builtin functions -- "$__editd_hook" >/dev/null 2>&1 || continue
        "$__editd_hook" "$@" && __editd_status=0 || __editd_status=$?
        ((__editd_verdict)) || __editd_verdict=$__editd_status
    done
    __editd_judge "$1" "$__editd_verdict"
    # What `fc` or `r` runs has no preexec either.
    [[ -z $__editd_is_running ]] || __editd_start
    builtin setopt local_options no_err_exit no_err_return
    return "$__editd_verdict"
}

# Notes the line $1, and whether it stays out of zsh's file. $2 is what the user's hooks returned.
__editd_judge() {
    local globs=no_extended_glob
    [[ -o extended_glob ]] && globs=extended_glob
    # Without -R, the options of the history are still the user's.
    builtin emulate -L zsh -o no_all_export -o $globs
    __editd_entered=${1%$'\n'} __editd_hides=''
    if (($2)) ||
        { [[ -n $__editd_has_had_file ]] && ! __editd_has_file } ||
        [[ -o hist_ignore_space && ($1 == ' '* || ${aliases[${1%%[[:space:]]*}]-} == ' '*) ]] ||
        [[ -o hist_no_store && "${__editd_entered#builtin } " == (history|r|fc\ -l*)\ * ]] ||
        [[ -o hist_no_functions && ($1 == function\ * || ${${(z)1}[2]-} == '()') ]] ||
        [[ -n ${HISTORY_IGNORE-} && $__editd_entered == ${~HISTORY_IGNORE} ]]; then
        __editd_hides=yes
    fi
    return 0
}

__editd_start() {
    { builtin emulate -LR zsh -o no_aliases } 2>/dev/null
    __editd_release_hooks
    __editd_send clock=$EPOCHREALTIME directory=$PWD file=${HISTFILE-} private=$__editd_hides text=$__editd_entered start
    [[ -z $__editd_is_running && $__editd_entered != (fc|r)(| *) ]] || __editd_hold_hooks
    __editd_entered='' __editd_is_running=yes
    return 0
}

# A comment or a syntax error is worth recalling. An expansion that zsh only showed has not run, and may never.
__editd_could_not_start() {
    [[ $__editd_entered == \#* ]] || ! (functions[__editd_probe]=$__editd_entered && (( $+functions[__editd_probe] )))
} 2>/dev/null

__editd_prompt() {
    { local last=$?; builtin emulate -LR zsh -o no_aliases } 2>/dev/null
    # Status 130 is from Ctrl-C on an unfinished command.
    [[ -n $__editd_entered ]] && ((last != 130)) && __editd_could_not_start && __editd_start
    __editd_entered='' __editd_is_running=''
    __editd_has_file && __editd_has_had_file=yes
    local warnings=/proc/$__editd_helper/fd/3
    if __editd_send clock=$EPOCHREALTIME finish=$last reset && [[ -s $warnings ]]; then
        builtin print -r -- "$(<$warnings)" >&2 && builtin : >$warnings && __editd_send shown
    fi
    __editd_hold_hooks
    [[ ! -o zle ]] || __editd_prepare_keys
    return 0
}

__editd_edclient() {
    if [[ ${1-} == history && ${#funcstack[@]} == 2 ]]; then
        EDITD_TYPED=1 command edclient "$@"
    else
        command edclient "$@"
    fi
}

__editd_run() {
    if [[ -x $__editd_program ]] && builtin whence -p -- "$1" >/dev/null; then
        "$__editd_program" run -- "$@"
    else
        command "$@"
    fi
}

local program
(( $+functions[edclient] )) || functions[edclient]='__editd_edclient "$@"'
for program in $__editd_programs; do
    (( $+functions[$program] )) || functions[$program]="__editd_run $program \"\$@\""
done

# Ours comes first, so that a slow prompt is not counted as the command's time.
typeset -ga precmd_functions preexec_functions zshaddhistory_functions
precmd_functions=(__editd_prompt ${precmd_functions:#__editd_prompt})
preexec_functions=(${preexec_functions:#__editd_start} __editd_start)
zshaddhistory_functions=(__editd_enter ${zshaddhistory_functions:#__editd_enter})
