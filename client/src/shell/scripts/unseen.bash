# shellcheck shell=bash disable=SC2034,SC2154 # The scripts share their variables.
# The commands that bash's list does not show as they start: repeats, and those from an editor or fc.

__editd_sifts='' __editd_is_exact='' __editd_number='' __editd_commands=''
__editd_early_hook='{ __editd_ran || :; } 2>/dev/null'

# Sets the caller's `number`, `text` and `is_repeat` from bash's newest entry.
__editd_read_newest() {
    local listing newest both
    listing=$('__editd_list' 1 && 'builtin' printf '\1' && '__editd_list' 2 && 'builtin' printf .)
    newest=${listing%%$'\1'*}
    text=${newest#*[0-9][ *] }
    number=$((${#newest} > 0 ? ${#newest} - ${#text} - 2 : 0))
    number=$((${newest:0:number} + 0))
    text=${text%$'\n'}
    builtin printf -v both '%5d  %s\n%s.' "$((number - 1))" "$text" "$newest"
    [[ ${listing:${#newest}+1} == "$both" ]] && is_repeat=yes || is_repeat=''
}

# Whether the text is an `fc`, or an alias for one, such as the usual `r`.
__editd_is_fc() {
    local word=${1%%[[:space:]]*}
    [[ $word && "${BASH_ALIASES[$word]-$word} " == 'fc '* ]]
}

__editd_is_rerun() { __editd_is_fc "$1" && [[ $1 != *' -'@(l|[nr]l|nrl|rnl)* ]]; }

# A repeat that bash drops and a command that it hides both leave its list as it was. So bash is made to keep repeats,
# and __editd_sift applies the user's setting before the command runs. HISTCONTROL keeps its value, since bash does
# not notice `printf -v` through a reference. If a later bash does, it drops repeats again and nothing else changes.
__editd_keep_repeats() {
    local control=${HISTCONTROL-}
    [[ $control == *@(ignoredups|ignoreboth|erasedups)* ]] || return
    ! __editd_is_readonly HISTCONTROL && ! __editd_is_readonly HISTTIMEFORMAT || return
    if [[ $control == *ignore[sb]* ]]; then HISTCONTROL=ignorespace; else HISTCONTROL=''; fi
    local -n variable=HISTCONTROL
    builtin printf -v variable %s "$control"
    __editd_sifts=yes
}

__editd_restore_control() {
    # shellcheck disable=SC2269 # The assignment makes bash read it again.
    [[ ! $__editd_sifts || ! -v HISTCONTROL ]] || HISTCONTROL=$HISTCONTROL
    __editd_sifts=''
}

# Enters the newest entry, $1, again under the user's setting.
__editd_sift() {
    [[ $__editd_sifts ]] || return 0
    __editd_restore_control
    builtin history -d -1 && builtin history -s -- "$1"
}

# The trap by which __editd_start reaches the shell itself.
__editd_before() {
    local number text is_repeat
    __editd_read_newest
    if __editd_is_rerun "$text"; then
        __editd_await_commands -1 known
    else
        __editd_sift "$text"
        # What `fc -l` lists depends on whether bash itself dropped the line.
        ! __editd_is_fc "$text" || __editd_is_exact=next
    fi
    __editd_rearm_preexec
}

# bash runs no PS0 for commands from an editor or fc, and only adds them to its list, after $1 more entries. They are
# read from there before the user's prompt commands can change it. $2 is set if $? will be their status.
__editd_await_commands() {
    [[ ${PROMPT_COMMAND[*]-} == *"$__editd_hook"* && ${PROMPT_COMMAND-} != "$__editd_early_hook" ]] || return 0
    local number text is_repeat
    __editd_read_newest
    __editd_last_skipped=$((number + $1)) __editd_knows_status=${2-}
    __editd_keep_repeats
    PROMPT_COMMAND=("$__editd_early_hook" "${PROMPT_COMMAND[@]}")
}

__editd_ran() {
    local status=$? number text is_repeat
    [[ ${PROMPT_COMMAND-} == "$__editd_early_hook" ]] || return 0
    PROMPT_COMMAND=("${PROMPT_COMMAND[@]:1}")
    __editd_read_newest
    ((number > __editd_last_skipped)) || return 0
    __editd_send "clock=${EPOCHREALTIME-}" &&
        __editd_report "$((number - __editd_last_skipped))" "ran-listed=${__editd_knows_status:+$status}"
    __editd_sift "$text"
}

# Decides, before a line is read, whether bash is to keep a repeat.
__editd_watch_repeats() {
    local count='\#'
    count=${count@P}
    # bash runs no PS0 for a comment or a syntax error, so it must drop a repeat of those itself.
    if [[ $count != "$__editd_commands" ]]; then
        [[ $__editd_is_exact == next || $HISTCMD == "$__editd_number" ]] || __editd_is_exact=''
        __editd_is_exact=${__editd_is_exact:+yes}
    elif [[ $HISTCMD != "$__editd_number" ]]; then
        __editd_is_exact=yes
    fi
    __editd_commands=$count __editd_number=$HISTCMD
    __editd_restore_control
    [[ $__editd_has_trap && $__editd_helper && ! $__editd_is_exact && ${PS0-} == *__editd_start* ]] || return 0
    [[ ! ${HISTIGNORE-} && ${HISTCONTROL-} != *ignore[sb]* ]] || __editd_keep_repeats
}
