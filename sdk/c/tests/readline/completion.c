#include "check.h"

#include <sys/stat.h>

static const char *const WORDS[] = {"select", "set", "settle", "$home", "two words", NULL};
static char asked[128];

static char *next_word(const char *text, int state) {
    static const char *const *word;
    for (word = state ? word + 1 : WORDS; *word; word++)
        if (!strncmp(*word, text, strlen(text))) return strdup(*word);
    return NULL;
}

static char **attempt(const char *text, int start, int end) {
    snprintf(asked, sizeof asked, "%s %d %d %d %d %d", text, start, end, rl_completion_type,
             rl_completion_quote_character, rl_completion_found_quote);
    rl_attempted_completion_over = 1;
    if (strstr(rl_line_buffer, "call")) rl_completion_append_character = '(';
    rl_completion_suppress_append = strstr(rl_line_buffer, "bare") != NULL;
    return rl_completion_matches(text, next_word);
}

static void show(char **matches, int count, int widest) {
    snprintf(asked, sizeof asked, "%s %s %d %d", matches[0], matches[count], count, widest);
}

static char *only_spaces(void) { return " "; }

static void words(void) {
    rl_attempted_completion_function = attempt;
    READS("é=sel\tx\r", "é=select x");
    SAME(asked, "sel 3 6 9 0 0");
    READS("call sel\t\r", "call select(");
    READS("bare sel\t\r", "bare select");
    rl_special_prefixes = "$";
    READS("a$h\t\r", "a$home ");
    rl_special_prefixes = NULL;
    rl_completion_word_break_hook = only_spaces;
    READS("a=sel\t\r", "a=sel");
    rl_completion_word_break_hook = NULL;
    rl_completer_quote_characters = "'\"";
    READS("x 'two w\t\r", "x 'two words' ");
    SAME(asked, "two w 3 8 9 39 1");

    forget_screen();
    READS("se\t\tl\t\r", "select ");
    CHECK(shown("select  set     settle") && shown("> se"));
    rl_completion_query_items = 3;
    READS("se\033?n\033?y\r", "se");
    CHECK(shown("Display all 3 possibilities? (y or n)") && shown("Display all 3") && shown("settle"));
    rl_completion_query_items = 100;
    rl_completion_display_matches_hook = show;
    READS("set\033?\r", "set");
    SAME(asked, "set settle 2 6");
    rl_completion_display_matches_hook = NULL;
    rl_inhibit_completion = 1;
    READS("sel\t\r", "sel\t");
    rl_inhibit_completion = 0;
    rl_attempted_completion_function = NULL;
    SAME(joined(rl_completion_matches("se", next_word)), "se,select,set,settle,");
}

static int is_escaped(char *line, int index) { return index > 0 && line[index - 1] == '\\'; }

static char *escape(char *name, int extent, char *quote) {
    char *escaped = calloc(2 * strlen(name) + 1, 1), *next = escaped;
    snprintf(asked, sizeof asked, "%d %d", extent, *quote);
    for (; *name; *next++ = *name++)
        if (*name == ' ') *next++ = '\\';
    return escaped;
}

static char *unescape(char *name, __attribute__((unused)) int quote) {
    char *plain = calloc(strlen(name) + 1, 1), *next = plain;
    for (; *name; name++)
        if (*name != '\\') *next++ = *name;
    return plain;
}

static int without_objects(char **matches) {
    char **kept = matches + 1;
    for (char **match = kept; *match; match++)
        if (strstr(*match, ".o"))
            free(*match);
        else
            *kept++ = *match;
    *kept = NULL;
    return 0;
}

static int rewrite_folder(char **name) {
    if (strcmp(*name, "alias/") != 0) return 0;
    free(*name);
    *name = strdup("folder/");
    return 1;
}

static void files(void) {
    mkdir("folder", 0700);
    mkdir("folder/inner", 0700);
    CHECK(symlink("inner", "folder/link") == 0 || errno == EEXIST);
    const char *names[] = {"folder/my file", "folder/my folly", "folder/code.c", "folder/code.o"};
    for (size_t index = 0; index < sizeof names / sizeof *names; index++) write_file(names[index], "");
    READS("fold\ti\t\r", "folder/inner/");
    READS("folder/l\t\r", "folder/link");
    READS("folder/l\t\t\r", "folder/link/");
    READS("~/fold\t\r", "~/folder/");
    forget_screen();
    READS("folder/\033?\r", "folder/");
    CHECK(shown("code.o    inner/    link/     my file"));

    rl_filename_quote_characters = " ";
    READS("folder/m\ti\t\r", "'folder/my file' ");
    rl_quote_func_t *usual = rl_filename_quoting_function;
    rl_filename_quoting_function = escape;
    rl_filename_dequoting_function = unescape;
    rl_char_is_quoted_p = is_escaped;
    rl_completer_word_break_characters = " ";
    READS("folder/m\to\t\r", "folder/my\\ folly ");
    SAME(asked, "1 0");
    rl_filename_quoting_function = usual;

    rl_ignore_some_completions_function = without_objects;
    READS("folder/c\t\r", "folder/code.c ");
    rl_ignore_some_completions_function = NULL;
    rl_directory_completion_hook = rewrite_folder;
    READS("alias/i\t\r", "folder/inner/");
    rl_directory_completion_hook = NULL;
    rl_directory_rewrite_hook = rewrite_folder;
    READS("alias/c\t\r", "alias/code.");
    rl_directory_rewrite_hook = NULL;
    SAME(kept(rl_username_completion_function("~roo", 0)), "~root");
}

void check_completion(void) {
    words();
    files();
}
