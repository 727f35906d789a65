#include "check.h"

#include <setjmp.h>

static sigjmp_buf prompt;
static int caught;
static bool was_raw;

static void note(__attribute__((unused)) int signal) {
    caught++;
    was_raw = is_raw();
}

static void count(int signal) {
    note(signal);
    type("!\r");
}

static void jump(int signal) { siglongjmp(prompt, signal); }

static void start_afresh(int signal) {
    puts("");
    rl_on_new_line();
    rl_replace_line("", 0);
    rl_redisplay();
    count(signal);
}

static void (*handler_of(int signal))(int) {
    struct sigaction action;
    sigaction(signal, NULL, &action);
    return action.sa_handler;
}

static void reads_past(int signal, void (*handler)(int), const char *expected) {
    caught = 0;
    handle(signal, handler, 0);
    type("ab");
    if (signal == SIGINT)
        type("\003");
    else
        send_signal(signal);
    SAME(kept(readline("> ")), expected);
    CHECK(caught == 1 && handler_of(signal) == handler);
    handle(signal, SIG_DFL, 0);
}

void check_signals(void) {
    const int signals[] = {SIGINT, SIGQUIT, SIGALRM, SIGTSTP, SIGWINCH, SIGUSR1};
    forget_screen();
    for (size_t index = 0; index < sizeof signals / sizeof *signals; index++) {
        reads_past(signals[index], count, "ab!");
        EQUAL(was_raw, signals[index] == SIGWINCH || signals[index] == SIGUSR1);
    }
    CHECK(shown("^C"));
    reads_past(SIGINT, start_afresh, "!");
    reads_past(SIGTERM, note, NULL);
    reads_past(SIGHUP, note, NULL);

    rl_catch_signals = 0;
    reads_past(SIGINT, count, "ab!");
    CHECK(was_raw);
    rl_catch_signals = 1;

    handle(SIGINT, jump, 0);
    if (!sigsetjmp(prompt, 1)) {
        type("lost");
        type("\003");
        CHECK(readline("> ") && false);
    }
    CHECK(!is_raw() && handler_of(SIGINT) == jump);
    READS("next\r", "next");
    handle(SIGINT, SIG_DFL, 0);

    handle(SIGWINCH, count, 0);
    resize_window(50);
    SAME(kept(readline("> ")), "!");
    int rows, columns;
    rl_get_screen_size(&rows, &columns);
    EQUAL(columns, 50);
    resize_window(80);
    SAME(kept(readline("> ")), "!");
    handle(SIGWINCH, SIG_DFL, 0);
}
