# shellcheck shell=bash disable=SC2034,SC2154 # The scripts share their variables.
# Records bash's commands. `edclient init` prints the settings and the three scripts, with aliases turned off.

# A helper that another release started may not know our questions.
builtin declare -F __editd_set_keys >/dev/null || __editd_helper='' __editd_asked=0 __editd_has_had_file=''
__editd_failures=0
__editd_placeholder='{ __editd_status && \:; } 2>/dev/null'
# bash-preexec knows a prompt command only if it stands on a row of its own.
__editd_hook=$'{\n__editd_prompt\n} 2>/dev/null'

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
    builtin export EDITD_HOOK="$__editd_helper"
}

__editd_send() {
    __editd_connect && builtin printf '\0%s\0' "$@" >>"/proc/$__editd_helper/fd/0"
}

__editd_is_readonly() { [[ -v $1 && ${!1@a} == *r* ]]; }

# Prints the newest entries of bash's own history, with time stamps only if they cannot be turned off.
__editd_list() {
    if __editd_is_readonly HISTTIMEFORMAT; then builtin history "$@"; else HISTTIMEFORMAT='' builtin history "$@"; fi
}

__editd_print_stamp() {
    local format=''
    ! __editd_is_readonly HISTTIMEFORMAT || format=${HISTTIMEFORMAT:+%($HISTTIMEFORMAT)T}
    # shellcheck disable=SC2059 # Only a format can print a time.
    builtin printf "\\0stamp=$format\\0" ${format:+"-1"}
}

__editd_has_file() { [[ ${HISTFILE:-/dev/null} != /dev/null && ${HISTFILESIZE-} != 0 ]]; }

# Sends the newest $1 entries of bash's own history, and the other arguments as fields.
__editd_report() {
    local private=''
    __editd_has_file || private=$__editd_has_had_file
    {
        __editd_print_stamp
        builtin printf 'directory=%s\0file=%s\0private=%s\0text=' "${PWD-}" "${HISTFILE-}" "$private"
        __editd_list "$1"
        builtin printf '\0%s\0' "${@:2}"
    } >>"/proc/$__editd_helper/fd/0"
}

# Runs in a subshell in PS0, just before a command, which leaves the DEBUG trap to others.
__editd_start() {
    local status=$? may_hide='' known=$__editd_helper fields=() number text is_repeat
    [[ -o history && ! ${HISTIGNORE-} && ${HISTCONTROL-} != *ignore[sb]* ]] || may_hide=yes
    if [[ $__editd_has_trap && $HISTCMD != "$__editd_number" ]]; then
        __editd_read_newest
        ! __editd_is_rerun "$text" || fields=(private=yes)
        if __editd_is_fc "$text" || [[ $__editd_sifts && ($is_repeat || $HISTCONTROL == *erasedups*) ]]; then
            builtin kill -s URG "$$"
        fi
    fi
    __editd_send "clock=${EPOCHREALTIME-}" "finish=$status" reset || return
    fields+=("start-listed=$may_hide")
    # The shell will never hear of a helper that was started here.
    [[ $__editd_helper == "$known" ]] || fields+=(quit)
    __editd_report 1 "${fields[@]}"
}

# bash-preexec takes the first command after its own prompt command for the user's, and that may have been one of ours.
__editd_rearm_preexec() {
    ! builtin declare -F __bp_interactive_mode >/dev/null || __bp_interactive_mode force
}

__editd_show_warnings() {
    local warnings=/proc/$__editd_helper/fd/3 text
    [[ -s $warnings ]] || return 0
    IFS= builtin read -r -d '' text <"$warnings"
    builtin printf %s "$text" >/dev/tty && builtin : >|"$warnings" && __editd_send shown
}

# It never fails, for the sake of `set -e`.
__editd_prompt() { __editd_prepare_prompt "$?" || return 0; }

__editd_prepare_prompt() {
    # shellcheck disable=SC2016 # PS0 expands it.
    local status=$1 start='${__editd_helper:+$({ __editd_start || :; } 2>/dev/null)}'
    if __editd_is_readonly PS0; then
        :
    elif ! builtin shopt -q promptvars; then
        [[ ${PS0-} != *"$start"* ]] || PS0=${PS0//"$start"/}
    elif [[ ${PS0-} != *"$start"* ]]; then
        PS0=${PS0-}$start
    fi
    local has_prompted=$__editd_commands
    __editd_is_readonly PROMPT_COMMAND || __editd_stay_last
    ! __editd_has_file || __editd_has_had_file=yes
    if __editd_send "clock=${EPOCHREALTIME-}" "finish=$status" reset; then
        __editd_report 1 "prompt-listed=$status"
        __editd_show_warnings
    fi
    __editd_watch_repeats
    __editd_prepare_keys
    # Where bash-preexec installs itself, at its first prompt, its last command has already run.
    [[ $has_prompted ]] || __editd_rearm_preexec
}

# Stands in an empty PROMPT_COMMAND, and changes nothing.
__editd_status() { return "$?"; }

# bash gives each element of PROMPT_COMMAND the command's own $?, $_ and PIPESTATUS. The first is left to the user, who
# may assign to it or append "; more". Ours comes after any that may change bash's list, but bash-preexec needs its own
# last command to stay last.
__editd_stay_last() {
    local others=() command
    # Once the user has added to the placeholder it has done its job, and would only hide PIPESTATUS from them.
    if [[ ${PROMPT_COMMAND-} == "$__editd_placeholder"[\;$'\n']* ]]; then
        PROMPT_COMMAND[0]=${PROMPT_COMMAND#"$__editd_placeholder"?}
    fi
    for command in "${PROMPT_COMMAND[@]}"; do
        [[ $command == "$__editd_hook" ]] || others+=("$command")
    done
    if [[ ${others[-1]} == __bp_interactive_mode ]]; then
        PROMPT_COMMAND=("${others[@]:0:${#others[@]}-1}" "$__editd_hook" __bp_interactive_mode)
    else
        PROMPT_COMMAND=("${others[@]%__bp_interactive_mode}" "$__editd_hook")
        [[ ${others[-1]} != *__bp_interactive_mode ]] || PROMPT_COMMAND+=(__bp_interactive_mode)
    fi
}

# Makes a function for the program $1, unless the user has one.
__editd_define() {
    builtin declare -F -- "$1" >/dev/null || builtin eval "function $1 { $2 \"\$@\"; }"
}

__editd_edclient() {
    if [[ ${1-} == history && ${#FUNCNAME[@]} == 2 ]]; then
        EDITD_TYPED=1 builtin command edclient "$@"
    else
        builtin command edclient "$@"
    fi
}

__editd_run() {
    if [[ -x $__editd_program ]] && builtin type -P -- "$1" >/dev/null; then
        "$__editd_program" run -- "$@"
    else
        builtin command "$@"
    fi
}

# shellcheck disable=SC2030,SC2031 # The subshell only tries whether it may assign.
__editd_install() {
    local program
    __editd_define edclient __editd_edclient
    for program in "${__editd_programs[@]}"; do __editd_define "$program" "__editd_run $program"; done
    __editd_has_trap=''
    if ! (PROMPT_COMMAND+=()) 2>/dev/null; then
        builtin export EDITD_HOOK_FAULT="$$ PROMPT_COMMAND is read-only"
        return 0
    fi
    [[ ${PROMPT_COMMAND-} ]] || PROMPT_COMMAND[0]=$__editd_placeholder
    __editd_stay_last
    case $('builtin' trap -p URG) in
        # As the last argument, $_ keeps its value.
        '' | *__editd_before*) builtin trap '{ __editd_before "$_" || \: "$_"; } 2>/dev/null' URG && __editd_has_trap=yes ;;
    esac
}

__editd_install
