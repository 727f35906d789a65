//! Every command: its name, its body, and its help text. The first 96 are libedit's.

use editd_protocol::Ending;

use super::case::Case;
use super::insert::type_character;
use super::kill::cut_to;
use super::movement::{operate_on_row, travel};
use super::query::Purpose;
use super::walk::repeat_search;
use super::{case, count, history, insert, kill, menu, movement, query, repeat, search, session, vi};
use crate::Direction::{Newer, Older};
use crate::command::{Command, Effect, Flow, Stop, commands};
use crate::line::motion::Word::{Big, Small};
use crate::line::motion::{Find, Motion};
use crate::state::Operator;

commands! {
    ED_ARGUMENT_DIGIT "ed-argument-digit" count::argument_digit,
        "Start a count with this digit, or add the digit to it";
    ED_CLEAR_SCREEN "ed-clear-screen" |_| Effect::ClearScreen { scrollback: false }.into(),
        "Clear the screen and draw the line at its top";
    ED_COMMAND "ed-command" |context| query::open(context, Purpose::Command),
        "Ask for an editrc command and run it";
    ED_DELETE_NEXT_CHAR "ed-delete-next-char" kill::next_character,
        "Cut the character under the cursor";
    ED_DELETE_PREV_CHAR "ed-delete-prev-char" kill::previous_character,
        "Cut the character before the cursor";
    ED_DELETE_PREV_WORD "ed-delete-prev-word" |context| cut_to(context, Motion::WordBack),
        "Cut back to the start of a word";
    ED_DIGIT "ed-digit" count::digit,
        "Add this digit to a count that has been started; otherwise insert it";
    ED_END_OF_FILE "ed-end-of-file" |_| Effect::Finish(Ending::EndOfFile).into(),
        "End the read as end of input, whatever the line holds";
    ED_IGNORE "ed-ignore" |_| Ok(Flow::Done),
        "Do nothing";
    ED_INSERT "ed-insert" |context| type_character(context, context.recent.current.key),
        "Insert the key's own character";
    ED_KILL_LINE "ed-kill-line" kill::to_row_end,
        "Cut from the cursor to the end of the row";
    ED_MOVE_TO_BEG "ed-move-to-beg" movement::to_beginning,
        "Go to the start of the row; in vi, to its first non-blank";
    ED_MOVE_TO_END "ed-move-to-end" movement::to_end,
        "Go to the end of the row; at the end of the line, take the suggestion";
    ED_NEWLINE "ed-newline" |_| Effect::Accept.into(),
        "Accept the line, or add a row if the program needs more";
    ED_NEXT_CHAR "ed-next-char" movement::right,
        "Go right; at the end of the line, take the suggestion";
    ED_NEXT_HISTORY "ed-next-history" |context| history::row_or_entry(context, Newer),
        "Go down a row; from the last row, recall the next newer entry";
    ED_NEXT_LINE "ed-next-line" |context| travel(context, Motion::Down),
        "Go down a row";
    ED_PREV_CHAR "ed-prev-char" |context| travel(context, Motion::Left),
        "Go left";
    ED_PREV_HISTORY "ed-prev-history" |context| history::row_or_entry(context, Older),
        "Go up a row; from the first row, recall the next older entry";
    ED_PREV_LINE "ed-prev-line" |context| travel(context, Motion::Up),
        "Go up a row";
    ED_PREV_WORD "ed-prev-word" |context| travel(context, Motion::WordBack),
        "Go back to the start of a word";
    ED_QUOTED_INSERT "ed-quoted-insert" |_| insert::quoted(),
        "Insert the next character, whatever it is bound to";
    ED_REDISPLAY "ed-redisplay" |_| Effect::Redraw.into(),
        "Draw the prompt and line again";
    ED_SEARCH_NEXT_HISTORY "ed-search-next-history" |context| history::search_for_start(context, Newer),
        "Recall a newer entry that matches the text before the cursor";
    ED_SEARCH_PREV_HISTORY "ed-search-prev-history" |context| history::search_for_start(context, Older),
        "Recall an older entry that matches the text before the cursor";
    ED_SEQUENCE_LEAD_IN "ed-sequence-lead-in" |_| Ok(Flow::Done),
        "Mark a key that only starts longer ones";
    ED_START_OVER "ed-start-over" session::start_over,
        "Empty the line and begin again";
    ED_TRANSPOSE_CHARS "ed-transpose-chars" case::transpose_at_cursor,
        "Swap the characters on either side of the cursor, and go right";
    ED_UNASSIGNED "ed-unassigned" |_| Err(Stop::Bell),
        "Ring the bell";

    EM_CAPITOL_CASE "em-capitol-case" |context| case::of_words(context, Case::Capital),
        "Capitalise up to the end of a word";
    EM_COPY_PREV_WORD "em-copy-prev-word" insert::previous_word,
        "Insert a copy of the word before the cursor";
    EM_COPY_REGION "em-copy-region" kill::copy_region,
        "Copy the text between the mark and the cursor";
    EM_DELETE_NEXT_WORD "em-delete-next-word" |context| cut_to(context, Motion::WordForward),
        "Cut up to the end of a word";
    EM_DELETE_OR_LIST "em-delete-or-list" kill::delete_or_end,
        "Delete the character under the cursor; on an empty line, end the input";
    EM_DELETE_PREV_CHAR "em-delete-prev-char" |context| kill::delete(context, Motion::Erase),
        "Delete the character before the cursor";
    EM_EXCHANGE_MARK "em-exchange-mark" kill::exchange_mark,
        "Swap the cursor and the mark";
    EM_GOSMACS_TRANSPOSE "em-gosmacs-transpose" case::transpose_before_cursor,
        "Swap the two characters before the cursor";
    EM_INC_SEARCH_NEXT "em-inc-search-next" |context| search::open(context, Newer),
        "Search newer entries as you type";
    EM_INC_SEARCH_PREV "em-inc-search-prev" |context| search::open(context, Older),
        "Search older entries as you type";
    EM_KILL_LINE "em-kill-line" kill::whole_line,
        "Cut the whole line";
    EM_KILL_REGION "em-kill-region" kill::region,
        "Cut the text between the mark and the cursor";
    EM_LOWER_CASE "em-lower-case" |context| case::of_words(context, Case::Lower),
        "Make letters small, up to the end of a word";
    EM_META_NEXT "em-meta-next" session::meta_next,
        "Take the next key as if Alt were held";
    EM_NEXT_WORD "em-next-word" movement::word_forward,
        "Go to the end of a word; at the end of the line, take a word of the suggestion";
    EM_SET_MARK "em-set-mark" kill::set_mark,
        "Put the mark at the cursor";
    EM_TOGGLE_OVERWRITE "em-toggle-overwrite" insert::toggle_overwrite,
        "Switch between inserting and typing over";
    EM_UNIVERSAL_ARGUMENT "em-universal-argument" count::times_four,
        "Multiply the count by four";
    EM_UPPER_CASE "em-upper-case" |context| case::of_words(context, Case::Upper),
        "Make letters capitals, up to the end of a word";
    EM_YANK "em-yank" insert::yank,
        "Insert the text that was last cut or copied";

    VI_ADD "vi-add" vi::append,
        "Insert after the cursor; after an operator, start a text object with its surroundings";
    VI_ADD_AT_EOL "vi-add-at-eol" |context| vi::insert_at(context, Motion::RowEnd),
        "Insert at the end of the row";
    VI_ALIAS "vi-alias" vi::alias,
        "Run the program's alias named `_` and the next character, as keys";
    VI_CHANGE_CASE "vi-change-case" case::toggle,
        "Switch the case of the character under the cursor, and go right";
    VI_CHANGE_META "vi-change-meta" |context| vi::operator(context, Operator::Change),
        "Cut over the next motion, then insert; twice, the whole row";
    VI_CHANGE_TO_EOL "vi-change-to-eol" vi::change_to_row_end,
        "Cut to the end of the row, then insert";
    VI_COMMAND_MODE "vi-command-mode" vi::command_mode,
        "Go to command mode";
    VI_COMMENT_OUT "vi-comment-out" session::comment_out,
        "Put `#` before the line and accept it";
    VI_DELETE_META "vi-delete-meta" |context| vi::operator(context, Operator::Delete),
        "Cut over the next motion; twice, the whole row";
    VI_DELETE_PREV_CHAR "vi-delete-prev-char" kill::backspace,
        "Delete the character before the cursor, whatever the count";
    VI_END_BIG_WORD "vi-end-big-word" |context| travel(context, Motion::ViEnd(Big)),
        "Go to the last character of a blank-separated word";
    VI_END_WORD "vi-end-word" |context| travel(context, Motion::ViEnd(Small)),
        "Go to the last character of a word";
    VI_HISTEDIT "vi-histedit" session::edit_and_accept,
        "Open the line, or the entry that the count numbers, in your editor; then accept it";
    VI_HISTORY_WORD "vi-history-word" history::append_word,
        "Append the newest entry's last word, or the one that the count numbers; then insert";
    VI_INSERT "vi-insert" vi::insert,
        "Insert before the cursor; after an operator, start an inner text object";
    VI_INSERT_AT_BOL "vi-insert-at-bol" |context| vi::insert_at(context, Motion::RowStart),
        "Insert at the start of the row";
    VI_KILL_LINE_PREV "vi-kill-line-prev" |context| cut_to(context, Motion::RowStart),
        "Cut from the start of the row to the cursor";
    VI_LIST_OR_EOF "vi-list-or-eof" session::end_if_empty,
        "On an empty line, end the input";
    VI_MATCH "vi-match" |context| travel(context, Motion::Bracket),
        "Go to the partner of the next bracket";
    VI_NEXT_BIG_WORD "vi-next-big-word" |context| movement::vi_word(context, Big),
        "Go to the start of the next blank-separated word";
    VI_NEXT_CHAR "vi-next-char" |_| movement::await_find(Find { forward: true, stop_short: false }),
        "Go right to the character typed next";
    VI_NEXT_WORD "vi-next-word" |context| movement::vi_word(context, Small),
        "Go to the start of the next word";
    VI_PASTE_NEXT "vi-paste-next" |context| vi::put(context, true),
        "Put the text that was last cut or copied after the cursor";
    VI_PASTE_PREV "vi-paste-prev" |context| vi::put(context, false),
        "Put the text that was last cut or copied before the cursor";
    VI_PREV_BIG_WORD "vi-prev-big-word" |context| travel(context, Motion::ViBack(Big)),
        "Go back to the start of a blank-separated word";
    VI_PREV_CHAR "vi-prev-char" |_| movement::await_find(Find { forward: false, stop_short: false }),
        "Go left to the character typed next";
    VI_PREV_WORD "vi-prev-word" |context| travel(context, Motion::ViBack(Small)),
        "Go back to the start of a vi word";
    VI_REDO "vi-redo" repeat::last_change,
        "Make the last change again";
    VI_REPEAT_NEXT_CHAR "vi-repeat-next-char" |context| movement::find_again(context, false),
        "Repeat the last search for a character";
    VI_REPEAT_PREV_CHAR "vi-repeat-prev-char" |context| movement::find_again(context, true),
        "Repeat the last search for a character, the other way";
    VI_REPEAT_SEARCH_NEXT "vi-repeat-search-next" |context| repeat_search(context, context.memory.direction),
        "Repeat the last history search";
    VI_REPEAT_SEARCH_PREV "vi-repeat-search-prev" |context| repeat_search(context, context.memory.direction.reversed()),
        "Repeat the last history search, the other way";
    VI_REPLACE_CHAR "vi-replace-char" vi::replace_character,
        "Replace the character under the cursor with the one typed next";
    VI_REPLACE_MODE "vi-replace-mode" vi::replace_mode,
        "Type over the line until Esc";
    VI_SEARCH_NEXT "vi-search-next" |context| query::open(context, Purpose::Search(Newer)),
        "Ask for a pattern, and recall a newer entry that matches";
    VI_SEARCH_PREV "vi-search-prev" |context| query::open(context, Purpose::Search(Older)),
        "Ask for a pattern, and recall an older entry that matches";
    VI_SUBSTITUTE_CHAR "vi-substitute-char" vi::substitute_character,
        "Cut the character under the cursor, then insert";
    VI_SUBSTITUTE_LINE "vi-substitute-line" |context| operate_on_row(context, Operator::Change),
        "Cut the whole row, then insert";
    VI_TO_COLUMN "vi-to-column" |context| travel(context, Motion::Column),
        "Go to the column that the count numbers";
    VI_TO_HISTORY_LINE "vi-to-history-line" history::numbered_entry,
        "Recall the oldest entry, or the one that the count numbers from there";
    VI_TO_NEXT_CHAR "vi-to-next-char" |_| movement::await_find(Find { forward: true, stop_short: true }),
        "Go right to just before the character typed next";
    VI_TO_PREV_CHAR "vi-to-prev-char" |_| movement::await_find(Find { forward: false, stop_short: true }),
        "Go left to just after the character typed next";
    VI_UNDO "vi-undo" vi::undo,
        "Take back the last change; again, bring it back";
    VI_UNDO_LINE "vi-undo-line" history::revert_line,
        "Take back every change since the line was recalled";
    VI_YANK "vi-yank" |context| vi::operator(context, Operator::Yank),
        "Copy over the next motion; twice, the whole row";
    VI_YANK_END "vi-yank-end" kill::copy_to_row_end,
        "Copy from the cursor to the end of the row";
    VI_ZERO "vi-zero" count::zero,
        "Go to the start of the row, or add 0 to a count";

    COMPLETE "editd-complete" menu::complete,
        "Complete the word at the cursor, or go to the next candidate";
    COMPLETE_BACK "editd-complete-back" menu::complete,
        "Complete the word at the cursor, or go to the previous candidate";
    EDIT_LINE "editd-edit-line" |context| session::edit_externally(context, false),
        "Open the line in your editor, and come back to the prompt";
    INSERT_NEWLINE "editd-insert-newline" |context| context.insert("\n"),
        "Break the row at the cursor";
    LAST_WORD "editd-last-word" history::last_word,
        "Insert the newest entry's last word; again, that of the entry before";
    OPEN_ROW "editd-open-row" vi::open_row,
        "Add a row below this one, then insert";
    PICK_HISTORY "editd-pick-history" |_| Effect::PickHistory.into(),
        "Choose an entry from a list that narrows as you type";
    REDO "editd-redo" |context| session::retrace(context, true),
        "Bring back what `editd-undo` took back";
    SEARCH_NEXT "editd-search-next" |context| search::open(context, Newer),
        "Another name for `em-inc-search-next`";
    SEARCH_PREV "editd-search-prev" |context| search::open(context, Older),
        "Another name for `em-inc-search-prev`";
    UNDO "editd-undo" |context| session::retrace(context, false),
        "Take back a change; again, the one before it";
    YANK_POP "editd-yank-pop" insert::yank_pop,
        "Swap the text just yanked for what was cut before it";
}
