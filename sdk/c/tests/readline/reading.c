#include "check.h"

#include <termios.h>

static int ticks;

static int insert_start(void) { return rl_insert_text("start "); }

static int tick(void) {
    rl_done = ++ticks == 3;
    return 0;
}

static int shout(FILE *stream) { return toupper(rl_getc(stream)); }

static void hooks(void) {
    rl_startup_hook = rl_pre_input_hook = insert_start;
    READS("x\r", "start start x");
    rl_pre_input_hook = NULL;
    rl_event_hook = tick;
    EQUAL(rl_set_keyboard_input_timeout(1000), 100000);
    SAME(kept(readline("> ")), "start ");
    rl_startup_hook = rl_event_hook = NULL;

    rl_getc_function = shout;
    READS("ab\002c\r", "ACB");
    rl_getc_function = rl_getc;
    rl_stuff_char('b');
    rl_execute_next('a');
    READS("c\r", "abc");
    rl_num_chars_to_read = 2;
    READS("yes\r", "ye");
    rl_num_chars_to_read = 0;
    SAME(kept(readline("> ")), "s");

    rl_set_timeout(0, 50000);
    CHECK(!readline("> ") && RL_ISSTATE(RL_STATE_TIMEOUT) && !is_raw());
    rl_clear_timeout();
}

static void set_echo(bool on) {
    struct termios modes;
    tcgetattr(STDIN_FILENO, &modes);
    modes.c_lflag = on ? modes.c_lflag | ECHO : modes.c_lflag & ~ECHO;
    tcsetattr(STDIN_FILENO, TCSANOW, &modes);
}

static void recall_follows_the_list(void) {
    stifle_history(2);
    add_history("first");
    add_history("second");
    READS("\020\020\r", "first");
    add_history("third");
    READS("\020\020\020\r", "second");
    free_history_entry(replace_history_entry(1, "日本語 text", NULL));
    READS("\022本語\r", "日本語 text");
    unstifle_history();
    clear_history();
    READS("\020x\r", "x");
}

void check_reading(void) {
    forget_screen();
    READS("é日\002x\r", "éx日");
    CHECK(shown("> ") && !is_raw() && rl_end == 6 && RL_ISSTATE(RL_STATE_DONE));
    READS("\r", "");
    READS("\004", NULL);
    CHECK(rl_eof_found);
    READS("one\rtwo\r", "one");
    SAME(kept(readline(NULL)), "two");
    recall_follows_the_list();
    hooks();

    set_echo(false);
    forget_screen();
    READS("secrex\177t\r", "secret");
    CHECK(shown("> ") && !shown("secre"));
    set_echo(true);

    int rows, columns;
    rl_get_screen_size(&rows, &columns);
    CHECK(rows == 24 && columns == 80);
    char prompt[] = "above\n\001\033[1m\002bold\001\033[m\002> ";
    EQUAL(rl_expand_prompt(prompt), 6);
}

void check_piped(void) {
    int ends[2];
    const char text[] = "one\ntwo\nrest\nlast";
    if (pipe(ends) != 0 || write(ends[1], text, strlen(text)) < 0) abort();
    close(ends[1]);
    rl_instream = fdopen(ends[0], "r");
    forget_screen();
    SAME(kept(readline("a> ")), "one");
    SAME(kept(readline("b> ")), "two");
    CHECK(shown("a> one") && shown("b> two"));
    char rest[6] = "";
    CHECK(read(ends[0], rest, 5) == 5);
    SAME(rest, "rest\n");
    SAME(kept(readline("")), "last");
    SAME(kept(readline("")), NULL);
    fclose(rl_instream);
    rl_instream = stdin;
}
