# shellcheck shell=bash disable=SC2034,SC2154 # The scripts share their variables.
# bash's history keys.
#
# A shell function cannot run one of readline's commands, and a macro loses a key's count. So the keys are bound anew
# as a prompt goes on, and are in one of these states:
#
#   armed   A history key asks the helper, which picks one of the next two states, and is then typed again.
#   shared  The helper does what readline would, over the merged history.
#   own     The shared history adds nothing, so readline does the work. Down to the typed line arms the keys again.
#   native  readline does the work for the rest of this prompt.
#   off     The bindings are the user's own, while `bind` looks at them or changes them.
#
# Macros reach functions and readline's commands through made-up keys, \e[9910~ and up.

builtin declare -F __editd_set_keys >/dev/null || __editd_keys=() __editd_keys_state=off

# Sends the line and the fields, and sets the caller's `reply` to the answer to the last.
__editd_ask() {
    reply=''
    __editd_send "text=$READLINE_LINE" "${@:2}" "$1=$((++__editd_asked))" || return
    until [[ $reply == "$__editd_asked":* ]]; do
        IFS= builtin read -r -d '' -t 10 reply <"/proc/$__editd_helper/fd/1" || return
    done
    reply=${reply#*:}
}

# Goes to the state $1 if the shared history adds nothing.
__editd_begin() {
    local reply limit=(1000)
    builtin export -n READLINE_LINE
    __editd_set_keys "$1"
    __editd_typed=$READLINE_LINE
    builtin export -n __editd_typed
    __editd_connect || return 0
    [[ ! $READLINE_LINE ]] || limit=()
    __editd_list "${limit[@]}" >|"/proc/$__editd_helper/fd/4"
    if __editd_ask begin-listed && [[ $reply == stay: ]]; then __editd_set_keys shared; fi
}

# Does readline's command $1, in the keymap $2.
__editd_move() {
    local reply state=shared
    builtin export -n READLINE_LINE
    __editd_ask "$1" "before=${READLINE_LINE:0:READLINE_POINT}" "count=${READLINE_ARGUMENT:-1}" || reply=own:
    case $reply in
        match:*) READLINE_LINE=${reply#*:} ;;
        line:* | typed:*)
            READLINE_LINE=${reply#*:}
            [[ $2 == vi-command && $1 != *search* && $reply == line:* ]] && READLINE_POINT=0 || READLINE_POINT=${#READLINE_LINE}
            ;;
    esac
    [[ $reply != @(typed|own):* ]] || state=armed
    __editd_set_keys "$state"
}

__editd_operate() {
    local command=operate
    [[ ${HISTCONTROL-} != *@(ignore[db]|erasedups)* ]] || command='operate-ignoring-repeat'
    __editd_move "$command" ''
}

# bash runs no prompt command after a line from the editor, unless that was interrupted.
__editd_after_editor() {
    __editd_ran
    __editd_send reset && __editd_report 1 prompt-listed=0
    __editd_is_exact='' __editd_number=$HISTCMD
    __editd_watch_repeats
    __editd_prepare_keys
}

__editd_rearm_at_typed_line() {
    [[ $READLINE_LINE != "$__editd_typed" ]] || __editd_set_keys armed
}

# Binds the key $2 in the keymap $1 to the command $3. As the last argument, $_ keeps its value.
__editd_bind_command() {
    builtin bind -m "$1" -x "\"$2\": { $3 \"\$_\" || \\: \"\$_\"; } 2>/dev/null"
}

__editd_set_keys() {
    local entry keymap command key target
    [[ $1 != "$__editd_keys_state" ]] || return 0
    __editd_keys_state=$1
    for entry in "${__editd_keys[@]}"; do
        keymap=${entry%% *} entry=${entry#* }
        command=${entry%% *} key=${entry#* }
        case $1:$command in
            off:*) target=$command ;;
            *:*edit-and-execute-command) target='"\e[9914~\e[9915~\e[9921~"' ;;
            armed:previous-history | armed:history-*-backward) target="\"\\e[9911~$key\"" ;;
            armed:*-arg*) target="\"\\e[9912~$key\"" ;;
            own:next-history) target='"\e[9916~\e[9917~"' ;;
            shared:operate-and-get-next) target='"\e[9918~\e[9919~\e[9920~"' ;;
            shared:previous-history | shared:next-history | shared:history-* | shared:end-of-history)
                __editd_bind_command "$keymap" "$key" "__editd_move $command $keymap"
                continue
                ;;
            *:history-* | *:next-history | *:end-of-history | *:operate-* | shared:*-arg*) target=$command ;;
            armed:* | shared:* | own:*-arg*) target="\"\\e[9913~$key\"" ;;
            *) target=$command ;;
        esac
        builtin bind -m "$keymap" "\"$key\": $target"
    done
}

# Notes which keys the user has on readline's history commands, and on those that give a count.
__editd_find_keys() {
    local keymap line lines
    __editd_keys=()
    for keymap in emacs vi-insert vi-command; do
        builtin mapfile -t lines <<<"$('builtin' bind -m "$keymap" -p)"
        for line in "${lines[@]}"; do
            case $line in
                *': self-insert' | '#'*) ;;
                *': '*edit-and-execute-command)
                    builtin bind -m "$keymap" "\"\\e[9915~\": ${line##* }"
                    ;&
                *': '*-history | *': history-'*search-* | *': '*search-history-again | *': vi-search'* | \
                    *': operate-and-get-next' | *': digit-argument' | *': universal-argument' | *': vi-arg-digit')
                    [[ $line == '"\e[99'* || $line == *@(dynamic-complete|re-read)* ]] && continue
                    line="${line##* } ${line:1}"
                    __editd_keys+=("$keymap ${line%\": *}")
                    ;;
            esac
        done
    done
}

# Ctrl-R is a macro of two made-up keys. The first runs the picker, which binds the second to the command $1, if any.
__editd_then() {
    local keymap
    for keymap in emacs vi-insert vi-command; do builtin bind -m "$keymap" "\"\\e[9900~\": ${1:-\"\"}"; done
}

__editd_search() {
    local choice status=0
    builtin export -n READLINE_LINE
    choice=$('builtin' printf %s "$READLINE_LINE" | "$__editd_program" hook pick --may-run) || status=$?
    if ((status == 0 || status == 10)); then
        READLINE_LINE=$choice READLINE_POINT=${#choice}
        [[ $__editd_keys_state != shared ]] || __editd_set_keys armed
    fi
    # The picker turns bracketed paste off as it leaves.
    if [[ $('builtin' bind -v) == *'enable-bracketed-paste on'* ]]; then builtin printf '\e[?2004h' >/dev/tty; fi
    case $status in
        10) __editd_then accept-line ;;
        3 | 126 | 127) __editd_then reverse-search-history && __editd_set_keys native ;;
        *) __editd_then ;;
    esac
}

__editd_take_ctrl_r() {
    local keymap
    for keymap in emacs vi-insert vi-command; do builtin bind -m "$keymap" '"\C-r": "\e[9910~\e[9900~"'; done
}

__editd_bind_made_up_keys() {
    local keymap
    __editd_then
    for keymap in emacs vi-insert vi-command; do
        __editd_bind_command "$keymap" '\e[9910~' __editd_search
        __editd_bind_command "$keymap" '\e[9911~' '__editd_begin own'
        __editd_bind_command "$keymap" '\e[9912~' '__editd_begin native'
        __editd_bind_command "$keymap" '\e[9913~' '__editd_set_keys native'
        __editd_bind_command "$keymap" '\e[9914~' "__editd_await_commands 1 ''"
        __editd_bind_command "$keymap" '\e[9917~' __editd_rearm_at_typed_line
        __editd_bind_command "$keymap" '\e[9918~' __editd_operate
        __editd_bind_command "$keymap" '\e[9920~' "__editd_move get-next $keymap"
        __editd_bind_command "$keymap" '\e[9921~' __editd_after_editor
        builtin bind -m "$keymap" '"\e[9916~": next-history' '"\e[9919~": accept-line'
    done
}

# The user's `bind` sees and changes the user's own bindings.
__editd_bind() {
    __editd_set_keys off 2>/dev/null
    # A start-up file may take Ctrl-R from us, but a plug-in that waits for the first prompt may not.
    [[ $* != *'\C-'[rR]* || ${FUNCNAME[*]} != *source* ]] || __editd_retakes_ctrl_r=''
    builtin bind "$@"
}

# Runs before each prompt.
__editd_prepare_keys() {
    [[ -o emacs || -o vi ]] || return 0
    [[ ! $__editd_retakes_ctrl_r ]] || __editd_take_ctrl_r
    __editd_retakes_ctrl_r=''
    [[ $__editd_keys_state != off ]] || __editd_find_keys
    if [[ $__editd_shares_keys ]]; then __editd_set_keys armed; else __editd_set_keys native; fi
}

__editd_retakes_ctrl_r=''
if [[ -o emacs || -o vi ]]; then
    __editd_set_keys off
    __editd_bind_made_up_keys
    __editd_define bind __editd_bind
    __editd_retakes_ctrl_r=$__editd_takes_ctrl_r
    [[ ! $__editd_retakes_ctrl_r ]] || __editd_take_ctrl_r
fi
