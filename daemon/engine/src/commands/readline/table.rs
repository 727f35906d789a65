//! Every bindable command of readline 8.2: its name, its body, and its help text.

use editd_protocol::Mode;

use super::{
    argument, completion, edit, history, incremental, keyboard_macro, kill, movement, search, text, vi, words,
};
use crate::Direction::{Newer, Older};
use crate::command::{Command, Dump, Effect, Flow, Stop, commands};
use crate::state::{Operator, ViAction, ViMotion};

commands! {
    ABORT "abort" keyboard_macro::abort,
        "Ring the bell, and give up a count, a search or a macro";
    ACCEPT_LINE "accept-line" |_| Effect::Accept.into(),
        "Accept the line, or add a row if the program needs more";
    ARROW_KEY_PREFIX "arrow-key-prefix" |_| vi::arrow_key_prefix(),
        "Take the next key, `A` to `D`, as an arrow";
    BACKWARD_BYTE "backward-byte" |context| movement::by_characters(context, -1),
        "As `backward-char`, since the cursor is never inside a character";
    BACKWARD_CHAR "backward-char" |context| movement::by_characters(context, -1),
        "Go left";
    BACKWARD_DELETE_CHAR "backward-delete-char" |context| text::delete(context, -1),
        "Delete the character before the cursor; with a count, kill it";
    BACKWARD_KILL_LINE "backward-kill-line" |context| kill::line(context, false),
        "Kill back to the start of the line";
    BACKWARD_KILL_WORD "backward-kill-word" |context| kill::word(context, -1),
        "Kill back to the start of a word";
    BACKWARD_WORD "backward-word" |context| movement::by_words(context, -1),
        "Go back to the start of a word";
    BEGINNING_OF_HISTORY "beginning-of-history" history::to_oldest,
        "Go to the oldest entry";
    BEGINNING_OF_LINE "beginning-of-line" |context| edit::go(context, edit::row(context).start),
        "Go to the start of the line";
    BRACKETED_PASTE_BEGIN "bracketed-paste-begin" |_| Ok(Flow::Done),
        "Nothing, since a paste is recognised whatever is bound";
    CALL_LAST_KBD_MACRO "call-last-kbd-macro" keyboard_macro::call,
        "Type the recorded keys again";
    CAPITALIZE_WORD "capitalize-word" |context| text::change_case(context, |starts_word| starts_word),
        "Capitalise up to the end of a word";
    CHARACTER_SEARCH "character-search" |_| movement::to_character(1),
        "Go right to the character typed next";
    CHARACTER_SEARCH_BACKWARD "character-search-backward" |_| movement::to_character(-1),
        "Go left to the character typed next";
    CLEAR_DISPLAY "clear-display" |_| Effect::ClearScreen { scrollback: true }.into(),
        "Clear the screen and the terminal's scrollback";
    CLEAR_SCREEN "clear-screen"
        |context| context.line.count.map_or(Effect::ClearScreen { scrollback: false }, |_| Effect::Redraw).into(),
        "Clear the screen; with a count, only draw the line again";
    COMPLETE "complete" completion::complete,
        "Complete the word before the cursor; again, list the matches";
    COPY_BACKWARD_WORD "copy-backward-word" |context| kill::copy_word(context, -1),
        "Copy the word before the cursor";
    COPY_FORWARD_WORD "copy-forward-word" |context| kill::copy_word(context, 1),
        "Copy the word after the cursor";
    COPY_REGION_AS_KILL "copy-region-as-kill" kill::copy_region,
        "Copy the text between the mark and the cursor";
    DELETE_CHAR "delete-char" |context| text::delete(context, 1),
        "Delete the character under the cursor; with a count, kill it";
    DELETE_CHAR_OR_LIST "delete-char-or-list" text::delete_or_list,
        "As `delete-char`; at the end of the line, list the matches";
    DELETE_HORIZONTAL_SPACE "delete-horizontal-space" text::delete_blanks,
        "Delete the blanks around the cursor";
    DIGIT_ARGUMENT "digit-argument" argument::digit,
        "Start a count with this digit or minus sign";
    DO_LOWERCASE_VERSION "do-lowercase-version" |_| Err(Stop::Bell),
        "Do what the same key does with a small letter";
    DOWNCASE_WORD "downcase-word" |context| text::change_case(context, |_| false),
        "Make letters small, up to the end of a word";
    DUMP_FUNCTIONS "dump-functions" |_| Effect::Dump(Dump::Functions).into(),
        "Print each command's keys; with a count, as inputrc lines";
    DUMP_MACROS "dump-macros" |_| Effect::Dump(Dump::Macros).into(),
        "Print the keys that are bound to macros; with a count, as inputrc lines";
    DUMP_VARIABLES "dump-variables" |_| Effect::Dump(Dump::Variables).into(),
        "Print the variables; with a count, as inputrc lines";
    EMACS_EDITING_MODE "emacs-editing-mode" |context| vi::switch_mode(context, Mode::Emacs),
        "Switch to emacs mode";
    END_KBD_MACRO "end-kbd-macro" keyboard_macro::end,
        "Stop recording keys";
    END_OF_HISTORY "end-of-history" history::to_typed_line,
        "Go back to the line being typed";
    END_OF_LINE "end-of-line" movement::to_end,
        "Go to the end of the line; there, take the suggestion";
    EXCHANGE_POINT_AND_MARK "exchange-point-and-mark" movement::exchange_mark,
        "Swap the cursor and the mark";
    FETCH_HISTORY "fetch-history" history::fetch,
        "Go to the oldest entry, or the one that the count numbers";
    FORWARD_BACKWARD_DELETE_CHAR "forward-backward-delete-char" text::delete_either_way,
        "As `delete-char`; at the end of the line, delete the last character";
    FORWARD_BYTE "forward-byte" |context| movement::by_characters(context, 1),
        "As `forward-char`, since the cursor is never inside a character";
    FORWARD_CHAR "forward-char" |context| movement::by_characters(context, 1),
        "Go right; at the end of the line, take the suggestion";
    FORWARD_SEARCH_HISTORY "forward-search-history" |context| incremental::open(context, Newer),
        "Search newer entries as you type";
    FORWARD_WORD "forward-word" |context| movement::by_words(context, 1),
        "Go to the end of a word; at the end of the line, take a word of the suggestion";
    HISTORY_SEARCH_BACKWARD "history-search-backward" |context| search::for_typed_text(context, Older, true),
        "Fetch an older entry that starts with the text before the cursor";
    HISTORY_SEARCH_FORWARD "history-search-forward" |context| search::for_typed_text(context, Newer, true),
        "Fetch a newer entry that starts with the text before the cursor";
    HISTORY_SUBSTRING_SEARCH_BACKWARD "history-substring-search-backward"
        |context| search::for_typed_text(context, Older, false),
        "Fetch an older entry that holds the text before the cursor";
    HISTORY_SUBSTRING_SEARCH_FORWARD "history-substring-search-forward"
        |context| search::for_typed_text(context, Newer, false),
        "Fetch a newer entry that holds the text before the cursor";
    INSERT_COMMENT "insert-comment" text::insert_comment,
        "Put `comment-begin` before the line and accept it; with a count, toggle it";
    INSERT_COMPLETIONS "insert-completions" completion::insert_all,
        "Put in all matches of the word before the cursor";
    KILL_LINE "kill-line" |context| kill::line(context, true),
        "Kill to the end of the line";
    KILL_REGION "kill-region" kill::region,
        "Kill the text between the mark and the cursor";
    KILL_WHOLE_LINE "kill-whole-line" kill::whole_line,
        "Kill the whole line";
    KILL_WORD "kill-word" |context| kill::word(context, 1),
        "Kill up to the end of a word";
    MENU_COMPLETE "menu-complete" |context| completion::menu(context, 1),
        "Put in the next match";
    MENU_COMPLETE_BACKWARD "menu-complete-backward" |context| completion::menu(context, -1),
        "Put in the previous match";
    NEXT_HISTORY "next-history" |context| history::step(context, Newer),
        "Go to the next newer entry";
    NEXT_SCREEN_LINE "next-screen-line" |context| movement::by_screen_rows(context, 1),
        "Go down a row of a wrapped line";
    NON_INCREMENTAL_FORWARD_SEARCH_HISTORY "non-incremental-forward-search-history"
        |context| search::ask(context, ':', Newer),
        "Ask for a text, and fetch a newer entry that holds it";
    NON_INCREMENTAL_FORWARD_SEARCH_HISTORY_AGAIN "non-incremental-forward-search-history-again"
        |context| search::again(context, Newer),
        "Fetch the next newer entry that holds that text";
    NON_INCREMENTAL_REVERSE_SEARCH_HISTORY "non-incremental-reverse-search-history"
        |context| search::ask(context, ':', Older),
        "Ask for a text, and fetch an older entry that holds it";
    NON_INCREMENTAL_REVERSE_SEARCH_HISTORY_AGAIN "non-incremental-reverse-search-history-again"
        |context| search::again(context, Older),
        "Fetch the next older entry that holds that text";
    OLD_MENU_COMPLETE "old-menu-complete" |context| completion::menu(context, 1),
        "As `menu-complete`";
    OPERATE_AND_GET_NEXT "operate-and-get-next" history::accept_and_get_next,
        "Accept the line, and start the next from the entry after it";
    OVERWRITE_MODE "overwrite-mode" text::toggle_overwrite,
        "Switch between inserting and typing over";
    POSSIBLE_COMPLETIONS "possible-completions" completion::list,
        "List the matches of the word before the cursor";
    PREVIOUS_HISTORY "previous-history" |context| history::step(context, Older),
        "Go to the next older entry";
    PREVIOUS_SCREEN_LINE "previous-screen-line" |context| movement::by_screen_rows(context, -1),
        "Go up a row of a wrapped line";
    PRINT_LAST_KBD_MACRO "print-last-kbd-macro" |_| Effect::PrintKeyboardMacro.into(),
        "Print the recorded keys as inputrc writes them";
    QUOTED_INSERT "quoted-insert" text::quoted_insert,
        "Insert the next character, whatever it is bound to";
    RE_READ_INIT_FILE "re-read-init-file" |_| Effect::ReadInputrc.into(),
        "Read inputrc again";
    REDRAW_CURRENT_LINE "redraw-current-line" |_| Effect::Redraw.into(),
        "Draw the prompt and line again";
    REVERSE_SEARCH_HISTORY "reverse-search-history" |context| incremental::open(context, Older),
        "Search older entries as you type";
    REVERT_LINE "revert-line" text::revert_line,
        "Take back every change to this line";
    SELF_INSERT "self-insert" text::self_insert,
        "Insert the key's own character";
    SET_MARK "set-mark" movement::set_mark,
        "Put the mark at the cursor, or where the count says";
    SKIP_CSI_SEQUENCE "skip-csi-sequence" |_| Ok(Flow::Done),
        "Nothing, since an unknown escape sequence is always dropped whole";
    START_KBD_MACRO "start-kbd-macro" keyboard_macro::start,
        "Start recording keys; with a count, run the last macro and add to it";
    TAB_INSERT "tab-insert" |context| text::type_character(context, '\t'),
        "Insert a tab";
    TILDE_EXPAND "tilde-expand" text::expand_tilde,
        "Put the home folder in place of the word's `~` or `~user`";
    TRANSPOSE_CHARS "transpose-chars" text::transpose_characters,
        "Drag the character before the cursor to the right";
    TRANSPOSE_WORDS "transpose-words" text::transpose_words,
        "Drag the word before the cursor past the next one";
    TTY_STATUS "tty-status" |_| Err(Stop::Bell),
        "Ring the bell, as readline does on Linux";
    UNDO "undo" text::undo,
        "Take back a change; again, the one before it";
    UNIVERSAL_ARGUMENT "universal-argument" argument::universal,
        "Start a count of four, or multiply the count by four";
    UNIX_FILENAME_RUBOUT "unix-filename-rubout"
        |context| kill::rub_out(context, |gap| gap == '/' || words::is_blank(gap)),
        "Kill back to a blank or a slash";
    UNIX_LINE_DISCARD "unix-line-discard" kill::to_start,
        "Kill back to the start of the line, whatever the count";
    UNIX_WORD_RUBOUT "unix-word-rubout" |context| kill::rub_out(context, words::is_blank),
        "Kill back to a blank";
    UPCASE_WORD "upcase-word" |context| text::change_case(context, |_| true),
        "Make letters capitals, up to the end of a word";
    VI_APPEND_EOL "vi-append-eol" |context| vi::change(context, ViAction::Insert(Some(ViMotion::End))),
        "Insert at the end of the line";
    VI_APPEND_MODE "vi-append-mode" |context| vi::change(context, ViAction::Insert(Some(ViMotion::Right))),
        "Insert after the cursor";
    VI_ARG_DIGIT "vi-arg-digit" argument::digit,
        "Start a count with this digit";
    VI_BBIGWORD "vi-bWord" vi::move_cursor,
        "As `vi-backward-bigword`";
    VI_BACK_TO_INDENT "vi-back-to-indent" vi::move_cursor,
        "As `vi-first-print`";
    VI_BACKWARD_BIGWORD "vi-backward-bigword" vi::move_cursor,
        "Go back to the start of a blank-separated word";
    VI_BACKWARD_WORD "vi-backward-word" vi::move_cursor,
        "Go back to the start of a vi word";
    VI_BWORD "vi-bword" vi::move_cursor,
        "As `vi-backward-word`";
    VI_CHANGE_CASE "vi-change-case" |context| vi::change(context, ViAction::ToggleCase),
        "Switch the case of the character under the cursor, and go right";
    VI_CHANGE_CHAR "vi-change-char" |_| vi::replace_character(),
        "Replace the character under the cursor with the one typed next";
    VI_CHANGE_TO "vi-change-to" |context| vi::operator(context, Operator::Change),
        "Kill over the next motion, then insert; on a capital, to the end";
    VI_CHAR_SEARCH "vi-char-search" vi::move_cursor,
        "Go to a character, or repeat that, as the key says";
    VI_COLUMN "vi-column" vi::move_cursor,
        "Go to the column that the count numbers";
    VI_COMPLETE "vi-complete" vi::complete,
        "Complete the word under the cursor, list its matches or put them all in, as the key says";
    VI_DELETE "vi-delete" |context| vi::change(context, ViAction::Delete { backward: false }),
        "Kill the character under the cursor";
    VI_DELETE_TO "vi-delete-to" |context| vi::operator(context, Operator::Delete),
        "Kill over the next motion; on a capital, to the end";
    VI_EBIGWORD "vi-eWord" vi::move_cursor,
        "As `vi-end-bigword`";
    VI_EDITING_MODE "vi-editing-mode" |context| vi::switch_mode(context, Mode::Vi),
        "Switch to vi mode";
    VI_END_BIGWORD "vi-end-bigword" vi::move_cursor,
        "Go to the last character of a blank-separated word";
    VI_END_WORD "vi-end-word" vi::move_cursor,
        "Go to the last character of a word; on a capital, of a blank-separated one";
    VI_EOF_MAYBE "vi-eof-maybe" vi::end_or_accept,
        "On an empty line, end the input; otherwise accept the line";
    VI_EWORD "vi-eword" vi::move_cursor,
        "Go to the last character of a vi word";
    VI_FBIGWORD "vi-fWord" vi::move_cursor,
        "As `vi-forward-bigword`";
    VI_FETCH_HISTORY "vi-fetch-history" history::fetch,
        "As `fetch-history`";
    VI_FIRST_PRINT "vi-first-print" vi::move_cursor,
        "Go to the first character that is no blank";
    VI_FORWARD_BIGWORD "vi-forward-bigword" vi::move_cursor,
        "Go to the start of the next blank-separated word";
    VI_FORWARD_WORD "vi-forward-word" vi::move_cursor,
        "Go to the start of the next vi word";
    VI_FWORD "vi-fword" vi::move_cursor,
        "As `vi-forward-word`";
    VI_GOTO_MARK "vi-goto-mark" vi::move_cursor,
        "Go to the mark whose letter is typed next";
    VI_INSERT_BEG "vi-insert-beg" |context| vi::change(context, ViAction::Insert(Some(ViMotion::Start))),
        "Insert at the start of the line";
    VI_INSERTION_MODE "vi-insertion-mode" |context| vi::change(context, ViAction::Insert(None)),
        "Insert before the cursor";
    VI_MATCH "vi-match" vi::move_cursor,
        "Go to the partner of the next bracket";
    VI_MOVEMENT_MODE "vi-movement-mode" vi::command_mode,
        "Go to command mode";
    VI_NEXT_WORD "vi-next-word" vi::move_cursor,
        "Go to the start of the next word; on a capital, of a blank-separated one";
    VI_OVERSTRIKE "vi-overstrike" vi::overstrike,
        "Type the key's own character over the one under the cursor";
    VI_OVERSTRIKE_DELETE "vi-overstrike-delete" vi::take_back_overwrite,
        "Bring back the character that was last typed over";
    VI_PREV_WORD "vi-prev-word" vi::move_cursor,
        "Go back to the start of a word; on a capital, of a blank-separated one";
    VI_PUT "vi-put" |context| vi::change(context, ViAction::Put { after: !context.recent.current.key.is_uppercase() }),
        "Yank after the cursor; on a capital, before it";
    VI_REDO "vi-redo" vi::redo,
        "Make the last change again";
    VI_REPLACE "vi-replace" |context| vi::change(context, ViAction::Overwrite),
        "Type over the line until Esc";
    VI_RUBOUT "vi-rubout" |context| vi::change(context, ViAction::Delete { backward: true }),
        "Kill the character before the cursor";
    VI_SEARCH "vi-search" search::ask_in_vi,
        "Ask for a pattern, and go to an older entry that matches; on `?`, a newer one";
    VI_SEARCH_AGAIN "vi-search-again" search::again_in_vi,
        "Go to the next older entry that matches that pattern; on a capital, the next newer";
    VI_SET_MARK "vi-set-mark" |_| vi::set_mark(),
        "Give the cursor's place the letter typed next";
    VI_SUBST "vi-subst" vi::substitute,
        "Kill the character under the cursor, then insert; on a capital, the whole line";
    VI_TILDE_EXPAND "vi-tilde-expand" vi::expand_tilde,
        "As `tilde-expand`, then insert";
    VI_UNDO "vi-undo" text::undo,
        "As `undo`";
    VI_UNIX_WORD_RUBOUT "vi-unix-word-rubout" vi::rub_out_word,
        "Kill back to the start of a word, or of a run of other marks";
    VI_YANK_ARG "vi-yank-arg" |context| vi::change(context, ViAction::AppendArgument),
        "Append the last entry's last word, or the one that the count numbers; then insert";
    VI_YANK_POP "vi-yank-pop" kill::yank_pop,
        "As `yank-pop`, after `vi-put`";
    VI_YANK_TO "vi-yank-to" |context| vi::operator(context, Operator::Yank),
        "Copy over the next motion; on a capital, to the end";
    YANK "yank" kill::yank,
        "Insert the text that was last killed";
    YANK_LAST_ARG "yank-last-arg" history::yank_last_argument,
        "Insert the last entry's last word; again, that of the entry before";
    YANK_NTH_ARG "yank-nth-arg" history::yank_nth_argument,
        "Insert the last entry's first argument, or the one that the count numbers";
    YANK_POP "yank-pop" kill::yank_pop,
        "Swap the text just yanked for what was killed before it";
}
