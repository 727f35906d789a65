#include "check.h"

static int own(int count, int key) { return count + key; }

static void parse(const char *line) {
    char text[80];
    rl_parse_and_bind(strcpy(text, line));
}

static void defaults(void) {
    CHECK(rl_get_keymap() == emacs_standard_keymap && rl_get_keymap_by_name("vi-move") == vi_movement_keymap);
    SAME(rl_get_keymap_name(emacs_ctlx_keymap), "emacs-ctlx");
    CHECK(emacs_standard_keymap['a'].function == rl_insert && emacs_standard_keymap['\t'].function == rl_complete);
    CHECK(emacs_standard_keymap[ESC].type == ISKMAP && emacs_meta_keymap['f'].function == rl_forward_word);
    CHECK(vi_movement_keymap['x'].function == rl_vi_delete && rl_named_function("Kill-Line") == rl_kill_line);
    int type;
    CHECK(rl_function_of_keyseq("\030\025", NULL, &type) == rl_undo_command && type == ISFUNC);
    CHECK((void *)rl_function_of_keyseq("\030", NULL, &type) == emacs_ctlx_keymap && type == ISKMAP);
    SAME(joined(rl_invoking_keyseqs(rl_transpose_chars)), "\\C-t,");
}

static void bindings(void) {
    rl_add_defun("own", own, -1);
    parse("\"\\C-xq\": own");
    CHECK(emacs_ctlx_keymap['q'].function == own);
    parse("\"\\C-xm\": \"text\"");
    CHECK(emacs_ctlx_keymap['m'].type == ISMACR);
    SAME((char *)emacs_ctlx_keymap['m'].function, "text");
    CHECK(rl_bind_keyseq_if_unbound("\\C-xq", rl_insert) != 0 && rl_bind_keyseq_if_unbound("\\C-xz", own) == 0);
    SAME(joined(rl_invoking_keyseqs(own)), "\\C-xq,\\C-xz,");
    rl_unbind_command_in_map("own", emacs_ctlx_keymap);
    CHECK(!rl_invoking_keyseqs(own) && rl_bind_key(300, own) != 0);

    Keymap keymap = rl_make_bare_keymap();
    CHECK(rl_empty_keymap(keymap) && rl_bind_keyseq_in_map("a", own, keymap) == 0);
    CHECK(rl_bind_keyseq_in_map("a\\x62\\143", rl_yank, keymap) == 0 && !rl_empty_keymap(keymap));
    CHECK(rl_function_of_keyseq("abc", keymap, NULL) == rl_yank);
    CHECK(((Keymap)keymap['a'].function)[ANYOTHERKEY].function == own);
    rl_free_keymap(keymap);
    static Keymap named;
    named = rl_make_keymap();
    CHECK(rl_set_keymap_name("emacs", named) < 0 && rl_set_keymap_name("own", named) > 0);
    CHECK(rl_get_keymap_by_name("own") == named && named['x'].function == rl_insert);
}

static void variables(void) {
    rl_variable_bind("completion-query-items", "7");
    EQUAL(rl_completion_query_items, 7);
    rl_completion_query_items = 100;
    SAME(rl_variable_value("completion-query-items"), "100");
    SAME(rl_variable_value("mark-directories"), "on");
    SAME(rl_variable_value("no-such-variable"), NULL);
    parse("set editing-mode vi");
    CHECK(rl_editing_mode == 0 && rl_get_keymap() == vi_insertion_keymap);
    parse("set editing-mode emacs");

    rl_readline_name = "exercise";
    write_file("init", "$if Exercise\nset comment-begin --\n$else\nset comment-begin //\n$endif\n");
    CHECK(rl_read_init_file("init") == 0 && rl_read_init_file("none") == ENOENT);
    SAME(rl_variable_value("comment-begin"), "--");

    forget_screen();
    rl_variable_dumper(1);
    rl_function_dumper(1);
    rl_macro_dumper(1);
    CHECK(shown("set bell-style audible") && shown("\"\\C-a\": beginning-of-line") && shown("\"\\C-xm\": \"text\""));
}

static void commands_work_between_lines(void) {
    rl_replace_line("one two", 1);
    rl_point = 0;
    rl_forward_word(1, 0);
    EQUAL(rl_insert_text(" and"), 4);
    SAME(marked_line(), "one and| two");
    EQUAL(rl_delete_text(9, 4), 5);
    SAME(kept(rl_copy_text(2, 99)), "e wo");
}

void check_keymaps(void) {
    rl_initialize();
    defaults();
    bindings();
    variables();
    commands_work_between_lines();
}
