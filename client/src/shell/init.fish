# editd's shared history for fish. In ~/.config/fish/config.fish: edclient init fish | source

if status is-interactive
    set -g __editd_program @EDCLIENT@
    set -g __editd_failures 0
    set -q __editd_asked; or set -g __editd_asked 0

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
            set __editd_failures (math $__editd_failures + 1)
            return 1
        end
        set -gx EDITD_HOOK $__editd_helper
    end

    function __editd_send
        __editd_connect; and printf '\0%s\0' $argv >>/proc/$__editd_helper/fd/0
    end

    # What fish keeps out of its own history stays out of this one.
    function __editd_start --on-event fish_preexec
        set -l text $argv[1]
        if test -n "$fish_private_mode"; or string match -q ' *' -- $text
            set text ''
        else if set -q fish_history; and test -z "$fish_history"
            set text ''
        end
        __editd_send directory=$PWD text=$text start
    end

    function __editd_finish --on-event fish_postexec
        __editd_send elapsed=$CMD_DURATION finish=$status reset
    end

    function __editd_reset --on-event fish_cancel
        __editd_send reset
    end

    function __editd_first_prompt --on-event fish_prompt
        functions --erase __editd_first_prompt
        __editd_connect
    end

    # Fails if fish's own history should be used.
    function __editd_recall
        set -l line (commandline | string collect)
        set -l reply ''
        set __editd_asked (math $__editd_asked + 1)
        __editd_send "text=$line" $argv[1]=$__editd_asked; or return
        while not string match -q "$__editd_asked:*" -- $reply
            read --null reply </proc/$__editd_helper/fd/1; or return
        end
        switch $reply
            case "$__editd_asked:line:*"
                set line (string sub --start (string length "$__editd_asked:line:.") -- $reply | string collect)
                commandline --replace -- "$line"
            case "$__editd_asked:own:"
                return 1
        end
        return 0
    end

    function __editd_is_busy
        commandline --search-mode; or commandline --paging-mode
    end

    function __editd_up
        if __editd_is_busy; or test (commandline --line) -gt 1; or not __editd_recall up
            up-or-search
        end
    end

    function __editd_down
        if __editd_is_busy; or test (commandline --line) -lt (count (commandline)); or not __editd_recall down
            down-or-search
        end
    end

    function __editd_search
        set -l result 127
        set -l choice
        if test -x $__editd_program
            set -l line (commandline | string collect)
            printf %s "$line" | $__editd_program hook pick --below 2>/dev/null | read --null choice
            set result $pipestatus[2]
        end
        if test $result = 0
            commandline --replace -- $choice
            __editd_send reset
        end
        # The picker turns bracketed paste off as it leaves.
        functions -q __fish_enable_bracketed_paste; and __fish_enable_bracketed_paste
        commandline --function repaint
        if contains $result 3 126 127
            commandline --function history-pager
        end
    end

    # k and j are letters unless the bindings are vi's.
    function __editd_bind_letters --on-variable fish_key_bindings
        if @BIND_UP@; and string match -qr '_(vi|hybrid)_' -- "$fish_key_bindings"
            bind k __editd_up
            bind j __editd_down
        else if bind --user k 2>/dev/null | string match -q '*__editd_up'
            bind --erase k j
        end
    end

    function edclient
        EDITD_TYPED=1 command edclient $argv
    end

    set -l up \e\[A \eOA
    set -l down \e\[B \eOB
    set -l search \cr
    if not string match -q '3.*' $version
        set up up
        set down down
        set search ctrl-r
    end
    for mode in default insert
        if @BIND_UP@
            for key in $up
                bind --mode $mode $key __editd_up
            end
            for key in $down
                bind --mode $mode $key __editd_down
            end
        end
        if @BIND_CTRL_R@
            bind --mode $mode $search __editd_search
        end
    end
    __editd_bind_letters
end
