# shellcheck shell=bash
# editd's shared history for bash. In ~/.bashrc: eval "$(edclient init bash)"

if [[ $- != *i* ]]; then
    :
elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] < 501)); then
    builtin echo "edclient: the shared history needs bash 5.1 or later" >&2
else
    __editd_program=@EDCLIENT@
    __editd_failures=0
    __editd_placeholder='{ __editd_status && :; } 2>/dev/null'
    [[ ${__editd_shell-} == "$$" ]] || __editd_shell=$$ __editd_helper='' __editd_asked=0

    # Status 0 if the helper is listening, 1 if it is gone, 2 if it is suspended.
    __editd_listens() {
        local state=''
        [[ $__editd_helper ]] && IFS= builtin read -r state <"/proc/$__editd_helper/stat"
        case $state in
            *'(editd-shell) '[RSD]*) return 0 ;;
            *'(editd-shell) '[Tt]*) return 2 ;;
            *) return 1 ;;
        esac
    }

    __editd_connect() {
        __editd_listens && return
        [[ $? == 1 && -x $__editd_program ]] && ((__editd_failures < 3)) || return
        __editd_helper=$("$__editd_program" hook start "$$" </dev/null) || ! ((++__editd_failures)) || return
        export EDITD_HOOK=$__editd_helper
    }

    # Sends the last status $1, the newest entry of bash's own history, and the other arguments as fields.
    __editd_report() {
        {
            builtin printf '\0clock=%s\0finish=%s\0reset\0directory=%s\0file=%s\0' "${EPOCHREALTIME-}" "$1" "${PWD-}" "${HISTFILE-}" >&9
            if [[ ${HISTTIMEFORMAT-} && ${HISTTIMEFORMAT@a} == *r* ]]; then
                builtin printf "stamp=%($HISTTIMEFORMAT)T\\0text=" -1 >&9
                builtin history 1 >&9
            else
                builtin printf text= >&9
                HISTTIMEFORMAT='' builtin history 1 >&9
            fi
            builtin printf '\0%s\0' "${@:2}" >&9
        } 9>>"/proc/$__editd_helper/fd/0"
    }

    # Runs in PS0, just before a command, which leaves the DEBUG trap to others.
    __editd_start() {
        local status=$? may_hide='' known=$__editd_helper
        [[ -o history && ! ${HISTIGNORE-} && ${HISTCONTROL-} != *ignore[sb]* ]] || may_hide=yes
        __editd_connect || return
        if [[ $__editd_helper == "$known" ]]; then
            __editd_report "$status" "start-listed=$may_hide"
        else
            # This is a subshell, so the shell will never hear of a helper that was started here.
            __editd_report "$status" "start-listed=$may_hide" quit
        fi
    }

    __editd_prompt() {
        # shellcheck disable=SC2016 # PS0 expands it.
        local status=$? start='${__editd_helper:+$({ __editd_start || :; } 2>/dev/null)}'
        if ! builtin shopt -q promptvars; then
            [[ ${PS0-} != *"$start"* ]] || PS0=${PS0//"$start"/}
        elif [[ ${PS0-} != *"$start"* ]]; then
            PS0=${PS0-}$start
        fi
        # Once the user has added to the placeholder it has done its job, and would only hide PIPESTATUS from them.
        if [[ ${PROMPT_COMMAND-} == "$__editd_placeholder"[\;$'\n']* ]]; then
            PROMPT_COMMAND[0]=${PROMPT_COMMAND#"$__editd_placeholder"?}
        fi
        __editd_connect && __editd_report "$status" "prompt-listed=$status"
    }

    # Stands in an empty PROMPT_COMMAND, and changes nothing.
    __editd_status() { return "$?"; }

    # bash gives each element of PROMPT_COMMAND the command's own $?, $_ and PIPESTATUS. The first is left to the user,
    # who may assign to it or append "; more", and bash-preexec needs its own last command to stay last.
    __editd_install() {
        local hook='{ __editd_prompt || :; } 2>/dev/null'
        [[ ${PROMPT_COMMAND[*]-} != *"$hook"* ]] || return 0
        [[ ${PROMPT_COMMAND-} ]] || PROMPT_COMMAND[0]=$__editd_placeholder
        if [[ ${PROMPT_COMMAND[*]: -1} == *__bp_interactive_mode ]]; then
            PROMPT_COMMAND=("${PROMPT_COMMAND[@]%__bp_interactive_mode}" "$hook" __bp_interactive_mode)
        else
            PROMPT_COMMAND+=("$hook")
        fi
    }

    # Moves the cursor a row up or down within the line, if there is such a row.
    __editd_change_row() {
        local before=${READLINE_LINE:0:READLINE_POINT} after=${READLINE_LINE:READLINE_POINT} row start
        local left=${before##*$'\n'}
        if [[ $1 == up && $before == *$'\n'* ]]; then
            before=${before%$'\n'*}
            row=${before##*$'\n'}
            start=$((${#before} - ${#row}))
        elif [[ $1 == down && $after == *$'\n'* ]]; then
            after=${after#*$'\n'}
            row=${after%%$'\n'*}
            start=$((${#READLINE_LINE} - ${#after}))
        else
            return 1
        fi
        READLINE_POINT=$((start + (${#left} < ${#row} ? ${#left} : ${#row})))
    }

    # Fails if bash's own history should be used.
    __editd_recall() {
        local reply=''
        __editd_connect || return
        builtin printf '\0text=%s\0%s=%s\0' "$READLINE_LINE" "$1" "$((++__editd_asked))" >>"/proc/$__editd_helper/fd/0"
        until [[ $reply == "$__editd_asked":* ]]; do
            IFS= builtin read -r -d '' -t 10 reply <"/proc/$__editd_helper/fd/1" || return
        done
        case ${reply#*:} in
            line:*) READLINE_LINE=${reply#*:line:} READLINE_POINT=${#READLINE_LINE} ;;
            own:) return 1 ;;
        esac
    }

    # A shell function cannot run one of readline's commands. So each key is a macro of two made-up keys: the first runs
    # the function, which binds the second to the command $1, or to nothing.
    __editd_then() {
        local keymap
        for keymap in emacs vi-insert vi-command; do
            builtin bind -m "$keymap" "\"\\e[9900~\": ${1:-\"\"}"
        done
    }

    __editd_step() {
        export -n READLINE_LINE
        if __editd_change_row "$1" || __editd_recall "$1"; then __editd_then; else __editd_then "$2"; fi
    } 2>/dev/null

    __editd_search() {
        local choice status=0
        export -n READLINE_LINE
        choice=$(builtin printf %s "$READLINE_LINE" | "$__editd_program" hook pick) || status=$?
        if ((status == 0)); then
            READLINE_LINE=$choice READLINE_POINT=${#choice}
            ! __editd_listens || builtin printf '\0reset\0' >>"/proc/$__editd_helper/fd/0"
        fi
        # The picker turns bracketed paste off as it leaves.
        if [[ $(builtin bind -v) == *'enable-bracketed-paste on'* ]]; then builtin printf '\e[?2004h' >/dev/tty; fi
        case $status in
            3 | 126 | 127) __editd_then reverse-search-history ;;
            *) __editd_then ;;
        esac
    } 2>/dev/null

    # Binds the keys from $4 on, in the keymap $1, through the made-up key $2 to the command $3.
    __editd_bind() {
        local key
        # As the last argument, $_ keeps its value.
        builtin bind -m "$1" -x "\"\\e[$2~\": $3 \"\$_\""
        for key in "${@:4}"; do
            builtin bind -m "$1" "\"$key\": \"\\e[$2~\\e[9900~\""
        done
    }

    __editd_bind_keys() {
        local keymap up down
        __editd_then
        for keymap in emacs vi-insert vi-command; do
            up=('\e[A' '\eOA') down=('\e[B' '\eOB')
            [[ $keymap != vi-command ]] || up+=(k) down+=(j)
            if @BIND_UP@; then
                __editd_bind "$keymap" 9901 '__editd_step up previous-history' "${up[@]}"
                __editd_bind "$keymap" 9902 '__editd_step down next-history' "${down[@]}"
            fi
            if @BIND_CTRL_R@; then
                __editd_bind "$keymap" 9903 __editd_search '\C-r'
            fi
        done
    }

    edclient() { EDITD_TYPED=1 command edclient "$@"; }
    export -nf edclient
    __editd_install
    if [[ -o emacs || -o vi ]]; then __editd_bind_keys; fi
fi
