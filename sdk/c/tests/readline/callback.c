#include "check.h"

#include <poll.h>

static char taken[128];
static int lines, redraws, restored;

static void take(char *line) {
    CHECK(!is_raw() && rl_done);
    strcat(strcat(taken, line ? kept(line) : "EOF"), ",");
    if (--lines == 0) rl_callback_handler_remove();
}

static void take_key(void) {
    if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1) > 0) rl_callback_read_char();
}

static void begin(int count) {
    taken[0] = '\0';
    lines = count;
    forget_screen();
    rl_callback_handler_install("> ", take);
}

static const char *finish(const char *keys) {
    for (type(keys); lines > 0;) take_key();
    return taken;
}

static void restore(void) {
    restored++;
    rl_deprep_terminal();
}

static void count_redraws(void) { redraws++; }

static int stop(__attribute__((unused)) int count, __attribute__((unused)) int key) { return !(rl_done = 1); }

static void take_and_replace(char *line) {
    rl_replace_line("instead", 0);
    rl_redisplay();
    take(line);
}

/* How a wrapper takes the typed text off the screen, since its child will echo it. */
static void a_handler_can_redraw_a_line_that_was_not_accepted(void) {
    rl_bind_key(CTRL('O'), stop);
    begin(1);
    rl_linefunc = take_and_replace;
    SAME(finish("wxyz\017"), "wxyz,");
    CHECK(shown("instead"));
}

void check_callback(void) {
    rl_deprep_term_function = restore;
    begin(3);
    CHECK(shown("> ") && is_raw() && RL_ISSTATE(RL_STATE_CALLBACK));
    type("a");
    take_key();
    CHECK(shown("a"));
    SAME(marked_line(), "a|");
    SAME(finish("b\rc\r\004"), "ab,c,EOF,");
    CHECK(!is_raw() && !RL_ISSTATE(RL_STATE_CALLBACK) && RL_ISSTATE(RL_STATE_EOF) && restored == 3);

    /* How a program prints above the line. */
    begin(1);
    for (type("half"); rl_end < 4;) take_key();
    char *saved = rl_copy_text(0, rl_end);
    rl_save_prompt();
    rl_replace_line("", 0);
    rl_redisplay();
    puts("news");
    rl_restore_prompt();
    rl_replace_line(kept(saved), 0);
    rl_point = 2;
    rl_forced_update_display();
    CHECK(shown("news") && shown("> half"));
    rl_clear_visible_line();
    rl_set_prompt("new> ");
    rl_forced_update_display();
    CHECK(shown("new> half"));
    SAME(finish("-\r"), "ha-lf,");

    /* How a program that handles Ctrl-C itself drops the line. */
    begin(1);
    for (type("gone"); rl_end < 4;) take_key();
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_cleanup_after_signal();
    rl_callback_handler_remove();
    CHECK(!is_raw());
    begin(1);
    SAME(finish("next\r"), "next,");

    rl_redisplay_function = count_redraws;
    begin(1);
    for (type("xyz"); rl_end < 3;) take_key();
    CHECK(redraws >= 2 && !shown("xyz"));
    rl_redisplay_function = rl_redisplay;
    SAME(finish("\r"), "xyz,");
    a_handler_can_redraw_a_line_that_was_not_accepted();
}
