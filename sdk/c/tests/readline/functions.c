#include "check.h"

#define FUNCTION(name) static int name(__attribute__((unused)) int count, __attribute__((unused)) int key)

FUNCTION(describe) {
    char text[64];
    snprintf(text, sizeof text, "[%d %d %c %d]", count, rl_explicit_arg, key, rl_last_func == describe);
    CHECK(rl_executing_keyseq[rl_key_sequence_length - 2] == CTRL('X'));
    CHECK(rl_dispatching && rl_executing_keymap == emacs_ctlx_keymap);
    return !rl_insert_text(text);
}

FUNCTION(write_directly) {
    rl_modifying(0, 1);
    rl_line_buffer[0] = '#';
    rl_point = 1;
    rl_mark = rl_end;
    return 0;
}

FUNCTION(bracket_word) {
    rl_begin_undo_group();
    rl_insert_text(")");
    rl_point -= 3;
    rl_insert_text("(");
    return rl_end_undo_group();
}

FUNCTION(move_first_word) {
    rl_beg_of_line(1, key);
    rl_forward_word(1, key);
    SAME(marked_line(), "é| b");
    rl_kill_text(0, rl_point);
    rl_end_of_line(1, key);
    return rl_yank(1, key);
}

FUNCTION(ask) {
    rl_save_prompt();
    rl_message("key %d? ", 1);
    int answer = rl_read_key();
    rl_restore_prompt();
    rl_clear_message();
    return rl_insert(2, answer);
}

FUNCTION(accept_upper) {
    rl_beg_of_line(1, key);
    rl_upcase_word(1, key);
    return rl_newline(1, '\n');
}

FUNCTION(finish) { return !(rl_done = 1); }

FUNCTION(print_help) {
    rl_crlf();
    fputs("help\n", rl_outstream);
    return rl_on_new_line();
}

static Keymap single_keys;

FUNCTION(switch_keymap) {
    rl_set_keymap(rl_get_keymap() == single_keys ? emacs_standard_keymap : single_keys);
    return 0;
}

static void keymaps_take_effect(void) {
    single_keys = rl_make_bare_keymap();
    rl_bind_key_in_map('q', switch_keymap, single_keys);
    rl_bind_key_in_map('b', rl_backward_char, single_keys);
    rl_bind_keyseq("\\C-xs", switch_keymap);
    READS("12\030sxbqb\r", "1b2");

    emacs_standard_keymap[CTRL('O')].function = rl_beg_of_line;
    rl_macro_bind("\\C-xw", "w\\C-b", rl_get_keymap());
    rl_unbind_key('%');
    READS("a%\017\030wb\r", "bwa");
    rl_bind_key('%', rl_insert);

    rl_vi_editing_mode(1, 0);
    READS("ab\0330x\r", "b");
    rl_emacs_editing_mode(1, 0);
}

void check_functions(void) {
    rl_command_func_t *functions[] = {describe, write_directly, bracket_word, move_first_word,
                                      ask,      accept_upper,   finish,       print_help};
    rl_initialize();
    for (size_t index = 0; index < sizeof functions / sizeof *functions; index++)
        rl_bind_key_in_map('a' + index, functions[index], emacs_ctlx_keymap);
    READS("\030a\033-3\030a\r", "[1 0 a 0][-3 1 a 1]");
    READS("abc\030b-\030\030+\r", "#-b+c");
    READS("abc\030b\037\r", "abc");
    READS("x ab\030c\r", "x (ab)");
    READS("x ab\030c\037\r", "x ab");
    READS("é b\030d\r", " bé");
    forget_screen();
    READS("\030ey!\r", "yy!");
    CHECK(shown("key 1?"));
    READS("ab cd\030f", "AB cd");
    READS("ab\030g", "ab");
    CHECK(!is_raw());
    forget_screen();
    READS("ab\030hc\r", "abc");
    CHECK(shown("help") && shown("> ab"));
    keymaps_take_effect();
}
