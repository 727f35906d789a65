# fish's history keys. When the shared history adds to fish's own list, the helper does fish's search over both.

# Sends the line $argv[2], and sets __editd_reply to the kind and the text of the answer to the question $argv[1].
function __editd_ask
    set -l reply ''
    set __editd_asked (builtin math $__editd_asked + 1)
    __editd_send "text=$argv[2]" $argv[1]=$__editd_asked; or return
    while not string match -q "$__editd_asked:*" -- $reply
        read --null reply </proc/$__editd_helper/fd/1; or return
    end
    builtin printf '%s\0' $reply | read --null --global --delimiter : reply __editd_reply __editd_reply_text
end

function __editd_end_walk --on-event fish_prompt --on-event fish_cancel
    set -e __editd_shown
end

# A search goes on while the line, the cursor and vi's mode stay as it left them.
function __editd_describe_line
    builtin printf '%s %s %s' $fish_bind_mode (builtin commandline --cursor) "$argv[1]" | string collect
end

# Fails if the shared history adds nothing.
function __editd_begin
    __editd_connect; or return
    builtin history search --null --max 1000 >/proc/$__editd_helper/fd/4
    test -n "$argv[1]"; and builtin history search --null --contains -- $argv[1] >>/proc/$__editd_helper/fd/4
    __editd_ask begin $argv[1]; and test $__editd_reply = stay
end

# Does fish's command $argv[1], or fails if fish should. With a second argument, the rows of a line come first.
function __editd_walk
    set -l line (builtin commandline | string collect)
    if test "$__editd_shown" != (__editd_describe_line "$line")
        __editd_end_walk
        string match -q '*-backward' $argv[1]; or return
        builtin commandline --search-mode; or builtin commandline --paging-mode; and return 1
        set -q argv[2]; and test (builtin commandline --line) -gt 1; and return 1
        __editd_begin "$line"; or return
    end
    __editd_end_walk
    __editd_ask fish-$argv[1] "$line"; and test $__editd_reply != own; or return
    if test $__editd_reply != stay
        set line "$__editd_reply_text"
        builtin commandline --replace -- $line
    end
    test $__editd_reply = typed; and return 0
    builtin commandline --function suppress-autosuggestion
    set -g __editd_shown (__editd_describe_line "$line")
end

function __editd_key
    __editd_walk $argv[1]; or builtin commandline --function $argv[1]
end

# Up, Ctrl-P and vi's k run these functions in all of fish's own sets of bindings.
function __editd_share_keys
    if not builtin functions --query __editd_own_up
        builtin functions --query up-or-search down-or-search; or return
        builtin functions --copy up-or-search __editd_own_up
        builtin functions --copy down-or-search __editd_own_down
    end
    function up-or-search
        __editd_walk history-search-backward rows; or __editd_own_up
    end
    function down-or-search
        __editd_walk history-search-forward rows; or __editd_own_down
    end
    # The user may have put a search on a key directly.
    set -l search '^bind (.*) (history-(?:prefix-)?search-(?:back|for)ward)$'
    builtin bind --user | string replace --filter --regex $search 'builtin bind $1 "__editd_key $2"' | builtin source
end

function __editd_search
    set -l result 127
    set -l choice
    if test -x $__editd_program
        set -l line (builtin commandline | string collect)
        builtin printf %s "$line" | $__editd_program hook pick --below --may-run 2>/dev/null | read --null choice
        set result $pipestatus[2]
    end
    builtin contains $result 0 10; and builtin commandline --replace -- "$choice"
    # The picker turns bracketed paste off as it leaves. fish 4 sees to that itself.
    string match -q '3.*' $version; and builtin printf '\e[?2004h' >/dev/tty
    builtin commandline --function repaint
    if test $result = 10
        builtin commandline --function execute
    else if not builtin contains $result 3 126 127
        return 0
    else if builtin contains history-pager (builtin bind --function-names)
        builtin commandline --function history-pager
    else
        builtin commandline --function history-search-backward
    end
end

set -g __editd_ctrl_r ctrl-r
string match -q '3.*' $version; and set __editd_ctrl_r \cr

function __editd_take_ctrl_r
    test -n "$__editd_takes_ctrl_r"; or return 0
    builtin bind --mode default $__editd_ctrl_r __editd_search
    builtin bind --mode insert $__editd_ctrl_r __editd_search
end

# config.fish may take Ctrl-R from us, but fish_user_key_bindings and plug-ins that wait for the first prompt may not.
# fish sets this variable between the two.
function __editd_note_ctrl_r --on-variable __fish_active_key_bindings
    for mode in default insert
        builtin bind --user --mode $mode $__editd_ctrl_r 2>/dev/null | string match -q '*__editd_search'
        or set __editd_takes_ctrl_r ''
    end
    builtin functions --erase __editd_note_ctrl_r
end

function __editd_first_prompt --on-event fish_prompt
    builtin functions --erase __editd_first_prompt __editd_note_ctrl_r
    __editd_take_ctrl_r
    test -z "$__editd_shares_keys"; or __editd_share_keys
end

__editd_take_ctrl_r
