/* libedit's emulation of readline: its layouts, its files and its editrc syntax. */
#include "check.h"

#include <editline/readline.h>

static char *next_word(const char *text, int state) {
    if (strncmp(text, "tw", 2) == 0) return state < 2 ? strdup(state ? "twin-b" : "twin-a") : NULL;
    return state == 0 && strncmp(text, "select", strlen(text)) == 0 ? strdup("select") : NULL;
}

static void reads(const char *keys, const char *expected) {
    type(keys);
    char *line = readline("> ");
    SAME(line, expected);
    free(line);
}

static void ignore(int signal) { (void)signal; }

/* Unlike GNU's, the read ends, and the key is not echoed. */
static void is_interrupted(int signal, const char *key) {
    handle(signal, ignore, SA_RESTART);
    forget_screen();
    type("lost");
    type(key);
    errno = 0;
    SAME(readline("> "), NULL);
    EQUAL(errno, EINTR);
    reads("next\r", "next");
    CHECK(!shown("^"));
    handle(signal, SIG_DFL, 0);
}

void check_emulation(void) {
    SAME(rl_library_version, "EditLine wrapper");
    EQUAL(sizeof emacs_meta_keymap, 256 * sizeof(KEYMAP_ENTRY));
    /* Other topics have shared lines under this program's name. */
    setenv("EDITD_SHARED_HISTORY", "0", 1);
    rl_initialize();
    add_history("one two");
    add_history("three");
    HISTORY_STATE *state = history_get_history_state();
    EQUAL(state->length, 2);
    free(state);
    SAME(history_get(1)->line, "one two");
    CHECK(history_get(1)->data == NULL);

    EQUAL(write_history("emulated"), 0);
    SAME(file_text("emulated"), "_HiStOrY_V2_\none\\040two\nthree\n");
    clear_history();
    EQUAL(read_history("emulated"), 0);
    EQUAL(history_length, 2);

    reads("\020\020!\r", "one two!");
    /* These are libedit's keys: Ctrl-U takes the whole line. */
    reads("ab\002\025c\r", "c");
    rl_completion_entry_function = next_word;
    reads("sel\t1\r", "select 1");
    forget_screen();
    reads("tw\t\t\r", "twin-");
    CHECK(shown("twin-a") && shown("twin-b"));
    char binding[] = "bind -s ^T bound";
    EQUAL(rl_parse_and_bind(binding), 0);
    reads("\024\r", "bound");
    is_interrupted(SIGINT, "\003");
    is_interrupted(SIGQUIT, "\034");
    reads("\004", NULL);
    CHECK(!is_raw());
    unsetenv("EDITD_SHARED_HISTORY");
    clear_history();
}
