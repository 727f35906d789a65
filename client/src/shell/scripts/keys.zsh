# zsh's history keys. They keep their widgets, the user's and plug-ins' too. When the shared history adds to zsh's own
# list, a widget is lent the merged list for as long as it runs, so `!!` and the file never see another terminal's line.

# The merged list, oldest first, and the place in it. That is 0 when no walk is under way.
typeset -ga __editd_lines=()
# The changes that were made to its lines at this prompt, by place.
typeset -gA __editd_edits=()
typeset -g __editd_place=0 __editd_rows='' __editd_goes_on='' __editd_has_prompted=''

# These widgets begin a walk.
typeset -ga __editd_openers=(
    up-history {,vi-}up-line-or-history up-line-or-search up-line-or-beginning-search history-substring-search-up
    history-{,beginning-}search-backward{,-end}
)
# These go on with one, and otherwise have zsh's own list.
typeset -ga __editd_followers=(
    down-history {,vi-}down-line-or-history down-line-or-search down-line-or-beginning-search
    history-substring-search-down history-{,beginning-}search-forward{,-end}
    {beginning,end}-of-{,buffer-or-}history {beginning,end}-of-line-hist accept-line-and-down-history
    history-incremental-{,pattern-}search-{back,for}ward vi-history-search-{back,for}ward vi-{,rev-}repeat-search
)

# Sends the fields, and sets the caller's `answer` from the descriptor $1, within $2 seconds. $3 is the question.
__editd_ask() {
    local number=1${EPOCHREALTIME#*.}
    __editd_send "${@:4}" $3=$number || return
    until [[ $answer == $number:* ]]; do
        { IFS= builtin read -r -d '' -t $2 answer </proc/$__editd_helper/fd/$1 } 2>/dev/null || return
    done
    answer=${answer#*:}
}

# Fails if zsh's own list will do for the widget $1.
__editd_needs_list() {
    builtin emulate -LR zsh -o no_aliases
    [[ $CONTEXT == (start|cont) ]] || return
    [[ $PREBUFFER == $__editd_rows ]] || __editd_place=0 __editd_edits=()
    ((__editd_place == 0)) || return 0
    # A widget that only calls this one, to put `sudo` before the last command, say, means this terminal's.
    [[ $WIDGET == $1 && $HISTNO == $HISTCMD ]] && (($__editd_openers[(Ie)$1])) && __editd_connect 2>/dev/null || return
    local answer='' list=/proc/$__editd_helper/fd/4 own=("${(@v)history}")
    [[ -n $BUFFER ]] || own=("${(@)own[1,1000]}")
    { builtin print -rN -- "${own[@]}" >$list } 2>/dev/null && __editd_ask 1 10 list text=$BUFFER || return
    [[ $answer == list: ]] || return
    local lines=(${(0)"$(<$list)"})
    builtin : >$list
    [[ ${(F)lines} == ${(F)__editd_lines} ]] || __editd_edits=()
    __editd_lines=($lines) __editd_rows=$PREBUFFER
}

# Goes to the entry $2 of the list that has just become current, by way of the typed line $1. zle keeps the line as an
# edit of each entry that it leaves.
__editd_stand_at() {
    local shown=$BUFFER cursor=$CURSOR mark=$MARK colours=("${region_highlight[@]}")
    BUFFER=${history[$HISTNO]-}
    HISTNO=$HISTCMD
    BUFFER=$1
    (($2 == 0)) || HISTNO=$2
    BUFFER=$shown CURSOR=$cursor MARK=$mark region_highlight=("${colours[@]}")
}

__editd_lend_list() {
    builtin emulate -LR zsh
    local line place lines=("${__editd_lines[@]}")
    __editd_edits[$__editd_place]=$BUFFER
    for place in ${${(k)__editd_edits}:#0}; do lines[place]=$__editd_edits[$place]; done
    builtin fc -p '' $(($#lines + 2)) 0
    for line in "${lines[@]}"; do builtin print -rs -- "$line"; done
    __editd_stand_at "$__editd_edits[0]" $__editd_place
}

__editd_return_list() {
    builtin emulate -LR zsh
    __editd_place=$((HISTNO == HISTCMD ? 0 : HISTNO))
    builtin fc -P
    __editd_stand_at '' 0
}

# zsh would look for the following line in its own list.
__editd_accept_and_go_on() {
    builtin emulate -L zsh -o no_all_export
    ((__editd_place < $#__editd_lines)) || return 0
    builtin print -rz -- "$__editd_lines[++__editd_place]"
    [[ -z $BUFFER || (-o hist_ignore_dups && $BUFFER == $__editd_lines[-1]) ]] || __editd_lines+=("$BUFFER")
    __editd_goes_on=yes
}

# Stands in for the widget $1, and runs it under the user's options.
__editd_walk() {
    builtin setopt local_options no_err_exit no_err_return
    if [[ -n ${__editd_is_lent-} ]] || ! __editd_needs_list "$1"; then
        builtin zle "orig-editd-$1" -- "${@:2}"
    elif [[ $1 == accept-line-and-down-history ]]; then
        __editd_accept_and_go_on
        builtin zle accept-line
    else
        # `fc -p` unsets HISTFILE, which would lose its attributes.
        local __editd_is_lent=yes HISTFILE
        {
            __editd_lend_list
            builtin zle "orig-editd-$1" -- "${@:2}"
        } always {
            __editd_return_list
        }
    fi
}

# Each is wrapped once, since plug-ins wrap ours in turn. They leave alone a name that starts with `orig-`.
__editd_wrap_widgets() {
    local name
    for name in $__editd_openers $__editd_followers; do
        builtin zle -la $name && ! builtin zle -la orig-editd-$name || continue
        builtin zle -A $name orig-editd-$name
        functions[__editd_widget_$name]="__editd_walk ${(q)name} \"\$@\""
        builtin zle -N $name __editd_widget_$name
    done
}

# Takes the place of zsh-autosuggestions' `history` strategy, and mostly runs in a subshell.
__editd_suggest() {
    __editd_own_strategy "$@"
    builtin emulate -LR zsh -o no_aliases -o extended_glob
    local answer=''
    __editd_listens && __editd_ask 5 1 suggest text=$1 suggestion=${suggestion-} && [[ $answer == line:* ]] || return 0
    [[ ${answer#*:} == ${~ZSH_AUTOSUGGEST_HISTORY_IGNORE-} ]] || typeset -g suggestion=${answer#*:}
}

__editd_feed_suggestions() {
    local strategy=_zsh_autosuggest_strategy_history
    [[ ${functions[$strategy]-__editd} != *__editd* ]] || return 0
    functions[__editd_own_strategy]=$functions[$strategy]
    functions[$strategy]='__editd_suggest "$@"'
}

__editd_search() {
    builtin emulate -LR zsh -o no_aliases
    local choice result
    choice=$({ builtin print -rn -- $BUFFER | $__editd_program hook pick --below --may-run } 2>/dev/null)
    result=$?
    [[ $result != (0|10) ]] || BUFFER=$choice CURSOR=$#choice __editd_place=0
    # The picker turns bracketed paste off as it leaves.
    builtin print -rn -- ${zle_bracketed_paste[1]-} >/dev/tty
    builtin zle reset-prompt
    case $result in
        10) builtin zle accept-line ;;
        3 | 126 | 127) builtin zle history-incremental-search-backward ;;
    esac
    return 0
}

__editd_take_ctrl_r() {
    local keymap
    for keymap in "$@"; do builtin bindkey -M $keymap '^R' editd-search; done
}

# Runs once, after every precmd hook. A plug-in that binds its keys in one must not take Ctrl-R from the keymaps $@.
__editd_settle_keys() {
    { builtin emulate -LR zsh -o no_aliases } 2>/dev/null
    __editd_take_ctrl_r "$@"
    [[ -n $__editd_shares_keys ]] || return 0
    local bound=(${(f)"$(for key in '\e[A' '\eOA' '\e[B' '\eOB'; builtin bindkey $key)"})
    bound=(${bound##* })
    __editd_openers+=(${${bound[1,2]:|__editd_openers}:#(undefined-key|editd-*|*\"*)})
    __editd_followers+=(${${bound[3,4]:|__editd_followers}:#(undefined-key|editd-*|*\"*)})
    __editd_wrap_widgets
    __editd_feed_suggestions
}

# Runs before each prompt.
__editd_prepare_keys() {
    [[ -n $__editd_goes_on ]] || __editd_place=0 __editd_lines=()
    __editd_goes_on='' __editd_edits=()
    if [[ -z $__editd_has_prompted ]]; then
        __editd_has_prompted=yes
        local keymap keymaps=()
        for keymap in emacs viins vicmd; do
            [[ $(builtin bindkey -M $keymap '^R') != *editd-search ]] || keymaps+=($keymap)
        done
        builtin zmodload zsh/sched && builtin sched +0 "'__editd_settle_keys'" \'$^keymaps\'
    elif [[ -n $__editd_shares_keys ]]; then
        __editd_wrap_widgets
        __editd_feed_suggestions
    fi
}

if [[ -o zle ]]; then
    zle -N editd-search __editd_search
    [[ -z $__editd_takes_ctrl_r ]] || __editd_take_ctrl_r emacs viins vicmd
fi
