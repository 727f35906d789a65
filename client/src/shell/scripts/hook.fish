# Records fish's commands. `edclient init` prints this, keys.fish and the settings. An alias is a function, which can
# take the name of any built-in command that is not a keyword.

set -g __editd_failures 0
# A helper that another release started may not know our questions.
if not builtin functions --query __editd_ask
    set -g __editd_helper ''
    set -g __editd_asked 0
end

# Starts the helper if it is gone, and fails if it is not listening.
function __editd_connect
    set -l state ''
    test -n "$__editd_helper"; and test -r /proc/$__editd_helper/stat; and read state </proc/$__editd_helper/stat
    switch $state
        case '*(editd-shell) '{S,R,D}'*'
            return 0
        case '*(editd-shell) '{T,t}'*'
            return 1
    end
    test -x $__editd_program; and test $__editd_failures -lt 3; or return
    if not set -g __editd_helper ($__editd_program hook start $fish_pid </dev/null 2>/dev/null)
        set __editd_failures (builtin math $__editd_failures + 1)
        return 1
    end
    set -gx EDITD_HOOK $__editd_helper
end

function __editd_send
    __editd_connect; and builtin printf '\0%s\0' $argv >>/proc/$__editd_helper/fd/0
end

# Whether fish keeps this command out of its own file.
function __editd_is_hidden
    if test -n "$fish_private_mode"; or begin; set -q fish_history; and test -z "$fish_history"; end
        return 0
    else if builtin functions --query fish_should_add_to_history
        fish_should_add_to_history $argv[1] >/dev/null 2>&1; or return 0
        # From fish 4 on, the function alone decides.
        string match -q '3.*' $version; or return 1
    end
    string match -q ' *' -- $argv[1]
end

function __editd_start --on-event fish_preexec
    set -l private ''
    __editd_is_hidden $argv[1]; and set private yes
    __editd_send directory=$PWD private=$private text=$argv[1] start
end

function __editd_finish --on-event fish_postexec
    __editd_send elapsed=$CMD_DURATION finish=$status reset
end

function __editd_prompt --on-event fish_prompt
    __editd_connect; and test -s /proc/$__editd_helper/fd/3; or return 0
    read --null --local warnings </proc/$__editd_helper/fd/3
    builtin printf %s $warnings >&2
    builtin printf '' >/proc/$__editd_helper/fd/3
    __editd_send shown
end

if not builtin functions --query edclient
    function edclient
        # The trace has an indented row for each call that was made from a file.
        if test "$argv[1]" = history; and not status print-stack-trace | string match -qr '^\t'
            EDITD_TYPED=1 command edclient $argv
        else
            command edclient $argv
        end
    end
end

for __editd_name in $__editd_programs
    builtin functions --query $__editd_name; and continue
    function $__editd_name --inherit-variable __editd_name
        if test -x $__editd_program; and command -sq $__editd_name
            $__editd_program run -- $__editd_name $argv
        else
            command $__editd_name $argv
        end
    end
end
set -e __editd_name
