# editd's shared history for zsh. In ~/.zshrc: eval "$(edclient init zsh)"

if [[ -o interactive ]]; then
    builtin zmodload -F zsh/datetime p:EPOCHREALTIME
    typeset -g __editd_program=@EDCLIENT@ __editd_failures=0 __editd_entered=''
    [[ ${__editd_shell-} == $$ ]] || typeset -g __editd_shell=$$ __editd_helper='' __editd_asked=0

    # Starts the helper if it is gone, and fails if it is not listening.
    __editd_connect() {
        local state=''
        [[ -n $__editd_helper && -r /proc/$__editd_helper/stat ]] && state=$(</proc/$__editd_helper/stat)
        [[ $state == *'(editd-shell) '[RSD]* ]] && return
        [[ $state != *'(editd-shell) '[Tt]* && -x $__editd_program ]] && ((__editd_failures < 3)) || return
        __editd_helper=$($__editd_program hook start $$ </dev/null) || ! ((++__editd_failures)) || return
        export EDITD_HOOK=$__editd_helper
    }

    __editd_send() {
        { __editd_connect && builtin print -rN -- '' "${@//$'\0'/}" >>/proc/$__editd_helper/fd/0 } 2>/dev/null
    }

    # zsh runs this for every line, also for one that it cannot parse, which never reaches preexec.
    __editd_enter() {
        { builtin unsetopt xtrace } 2>/dev/null
        local hides=0 globs=no_extended_glob
        [[ -o hist_ignore_space ]] && hides=1
        [[ -o extended_glob ]] && globs=extended_glob
        builtin emulate -L zsh -o no_all_export -o $globs
        __editd_entered=${1%$'\n'}
        if ((hides)) && [[ $1 == ' '* || ${aliases[${1%%[[:space:]]*}]-} == ' '* ]] ||
            [[ -n ${HISTORY_IGNORE-} && $__editd_entered == ${~HISTORY_IGNORE} ]]; then
            __editd_entered=''
        fi
        return 0
    }

    __editd_start() {
        { builtin emulate -L zsh -o no_all_export -o no_xtrace } 2>/dev/null
        __editd_send clock=$EPOCHREALTIME directory=$PWD file=${HISTFILE-} text=$__editd_entered start
        __editd_entered=''
    }

    __editd_prompt() {
        { local last=$?; builtin emulate -L zsh -o no_all_export -o no_xtrace } 2>/dev/null
        # Status 130 is from Ctrl-C on an unfinished command.
        [[ -n $__editd_entered ]] && ((last != 130)) && __editd_start
        __editd_entered=''
        __editd_send clock=$EPOCHREALTIME finish=$last reset
        return 0
    }

    # Fails if zsh's own history should be used.
    __editd_recall() {
        builtin emulate -L zsh -o no_all_export
        local answer=''
        __editd_send text=$BUFFER $1=$((++__editd_asked)) || return
        until [[ $answer == $__editd_asked:* ]]; do
            { IFS= builtin read -r -d '' -t 10 answer </proc/$__editd_helper/fd/1 } 2>/dev/null || return
        done
        case ${answer#*:} in
            line:*) BUFFER=${answer#*:line:} CURSOR=$#BUFFER ;;
            own:) return 1 ;;
        esac
    }

    __editd_up() { [[ $LBUFFER != *$'\n'* ]] && __editd_recall up || builtin zle up-line-or-history || : }
    __editd_down() { [[ $RBUFFER != *$'\n'* ]] && __editd_recall down || builtin zle down-line-or-history || : }

    __editd_search() {
        builtin emulate -L zsh -o no_all_export
        local choice result
        choice=$({ builtin print -rn -- $BUFFER | $__editd_program hook pick --below } 2>/dev/null)
        result=$?
        if ((result == 0)); then
            BUFFER=$choice CURSOR=$#choice
            __editd_send reset
        fi
        # The picker turns bracketed paste off as it leaves.
        builtin print -rn -- ${zle_bracketed_paste[1]-} >/dev/tty
        builtin zle reset-prompt
        [[ $result != (3|126|127) ]] || builtin zle history-incremental-search-backward
        return 0
    }

    edclient() { EDITD_TYPED=1 command edclient "$@" }

    () {
        builtin emulate -L zsh
        # Ours comes first, so that a slow prompt is not counted as the command's time.
        typeset -ga precmd_functions preexec_functions zshaddhistory_functions
        precmd_functions=(__editd_prompt ${precmd_functions:#__editd_prompt})
        preexec_functions=(${preexec_functions:#__editd_start} __editd_start)
        zshaddhistory_functions=(__editd_enter ${zshaddhistory_functions:#__editd_enter})

        [[ -o zle ]] || return 0
        builtin zle -N editd-up __editd_up
        builtin zle -N editd-down __editd_down
        builtin zle -N editd-search __editd_search
        local keymap
        for keymap in emacs viins vicmd; do
            if @BIND_UP@; then
                builtin bindkey -M $keymap '\e[A' editd-up '\eOA' editd-up '\e[B' editd-down '\eOB' editd-down
                [[ $keymap != vicmd ]] || builtin bindkey -M vicmd k editd-up j editd-down
            fi
            if @BIND_CTRL_R@; then
                builtin bindkey -M $keymap '^R' editd-search
            fi
        done
    }
fi
