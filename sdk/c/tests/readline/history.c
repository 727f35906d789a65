#include "check.h"

#include <sys/stat.h>

static const char *line_of(HIST_ENTRY *entry) { return entry ? entry->line : NULL; }

static void start_with(const char *lines) {
    clear_history();
    write_file("list", lines);
    EQUAL(read_history("list"), 0);
    using_history();
}

static void the_list(void) {
    start_with("a\nb\nc b\nd\n");
    CHECK(history_length == 4 && history_base == 1 && !history_get(0) && !history_get(5) && !history_list()[4]);
    SAME(line_of(history_get(1)), "a");
    CHECK(!current_history() && !next_history() && where_history() == 4);
    SAME(line_of(previous_history()), "d");
    EQUAL(history_search("b", -1), 2);
    EQUAL(history_search_prefix("b", -1), 0);
    EQUAL(where_history(), 1);
    EQUAL(history_search_pos("d", 1, 0), 3);
    EQUAL(history_search("none", 1), -1);
    CHECK(history_set_pos(4) && !history_set_pos(5) && !history_set_pos(-1));

    int data;
    free_history_entry(replace_history_entry(1, "B", &data));
    CHECK(free_history_entry(remove_history(1)) == &data && !remove_history(3) && !replace_history_entry(3, "", NULL));
    stifle_history(2);
    add_history("e");
    CHECK(history_is_stifled() && history_length == 2 && history_max_entries == 2);
    SAME(line_of(history_get(history_base)), "d");
    HISTORY_STATE *state = history_get_history_state();
    CHECK(state->length == 2 && state->flags == HS_STIFLED && state->entries == history_list());
    history_set_history_state(&(HISTORY_STATE){0});
    CHECK(history_length == 0);
    history_set_history_state(state);
    free(state);
    EQUAL(unstifle_history(), 2);
    CHECK(unstifle_history() < 0);
}

static void files(void) {
    start_with("one\r\n\ntwo\nthree\n");
    EQUAL(write_history("saved"), 0);
    EQUAL(append_history(1, "saved"), 0);
    SAME(file_text("saved"), "one\ntwo\nthree\nthree\n");
    EQUAL(history_truncate_file("saved", 3), 0);
    SAME(file_text("saved"), "two\nthree\nthree\n");
    struct stat status;
    CHECK(stat("saved", &status) == 0 && (status.st_mode & 0777) == 0600);
    CHECK(read_history("none") == ENOENT && append_history(1, "none") == ENOENT && write_history("no/ne") == ENOENT);

    unlink("link");
    CHECK(symlink("saved", "link") == 0 && write_history("link") == 0);
    CHECK(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
    clear_history();
    EQUAL(read_history_range("saved", 1, 2), 0);
    CHECK(history_length == 1);
    SAME(line_of(history_get(1)), "two");

    history_comment_char = '#';
    history_write_timestamps = 1;
    start_with("#100\nold\n#200\nnew\n");
    EQUAL(history_get_time(history_get(1)), 100);
    add_history_time("#300");
    EQUAL(write_history("saved"), 0);
    SAME(file_text("saved"), "#100\nold\n#300\nnew\n");
    history_comment_char = history_write_timestamps = history_multiline_entries = 0;
}

static const char *expanded(const char *line, int status) {
    char text[64], *result;
    EQUAL(history_expand(strcpy(text, line), &result), status);
    return kept(result);
}

static int after_dollar(char *line, int index) { return index > 0 && line[index - 1] == '$'; }

static void expansion(void) {
    start_with("cp src/main.c /tmp\necho 'a b' | wc\n");
    SAME(expanded("vi !cp:1:t !$", 1), "vi main.c wc");
    SAME(expanded("^wc^less^:p", 2), "echo 'a b' | less");
    SAME(expanded("!make", -1), "!make: event not found");
    history_quotes_inhibit_expansion = 1;
    history_inhibit_expansion_function = after_dollar;
    SAME(expanded("'!!' $!x", 0), "'!!' $!x");
    history_quotes_inhibit_expansion = 0;
    history_inhibit_expansion_function = NULL;
    int index = 1;
    SAME(get_history_event(" !?main? x", &index, 0), "cp src/main.c /tmp");
    EQUAL(index, 8);
    SAME(joined(history_tokenize("a 2>&1 \"b c\";d")), "a,2>&1,\"b c\",;,d,");
    SAME(kept(history_arg_extract(1, '$', "a  b c")), "b c");

    char expected[512];
    snprintf(expected, sizeof expected, "%s/a x~ %s ~no-such-user/", getenv("HOME"), getenv("HOME"));
    SAME(kept(tilde_expand("~/a x~ ~ ~no-such-user/")), expected);
}

void check_history(void) {
    the_list();
    files();
    expansion();
    clear_history();
}
