/* Signals during a read. */
#include "check.h"

#include <setjmp.h>

static volatile sig_atomic_t handled;
static sigjmp_buf place;

static void note(int signal) { (void)signal, handled++; }
static void jump(int signal) { siglongjmp(place, signal); }
static unsigned char jump_from_key(EditLine *editor, int key) { (void)editor, siglongjmp(place, key); }

static void is_interrupted(EditLine *editor) {
    int count, before = handled;
    errno = 0;
    SAME(el_gets(editor, &count), NULL);
    EQUAL(errno, EINTR);
    EQUAL(count, -1);
    EQUAL(handled, before + 1);
    CHECK(!is_raw());
    READS(editor, "next\r", "next\n");
}

static void interruptions(EditLine *editor) {
    handle(SIGINT, note, 0);
    type("lost");
    type("\003");
    is_interrupted(editor);
    handle(SIGALRM, note, 0);
    send_signal(SIGALRM);
    is_interrupted(editor);

    el_set(editor, EL_SAFEREAD, 1);
    type("a");
    send_signal(SIGALRM);
    READS(editor, "b\r", "ab\n");
    el_set(editor, EL_SAFEREAD, 0);

    handle(SIGALRM, note, SA_RESTART);
    handle(SIGINT, note, SA_RESTART);
    handled = 0;
    type("\003");
    type("a");
    send_signal(SIGALRM);
    READS(editor, "b\r", "ab\n");
    EQUAL(handled, 2);
}

static void managed(EditLine *editor) {
    struct sigaction action;
    int columns;
    el_set(editor, EL_SIGNAL, 1);
    handle(SIGTERM, note, SA_RESTART);
    send_signal(SIGTERM);
    is_interrupted(editor);
    CHECK(sigaction(SIGTERM, NULL, &action) == 0 && action.sa_handler == note);

    handle(SIGWINCH, note, 0);
    handled = 0;
    type("a");
    resize_window(50);
    READS(editor, "b\r", "ab\n");
    EQUAL(handled, 1);
    el_resize(editor);
    CHECK(el_get(editor, EL_GETTC, "co", &columns, NULL) == 0 && columns == 50);
    el_set(editor, EL_SIGNAL, 0);
}

static void jumps(EditLine *editor) {
    handle(SIGINT, jump, 0);
    handle(SIGALRM, jump, SA_RESTART);
    bind_function(editor, "^T", "jump", jump_from_key);
    for (volatile int way = 0; way < 3; way++) {
        if (sigsetjmp(place, 1) == 0) {
            type("lost");
            if (way == 0) send_signal(SIGALRM);
            else type(way == 1 ? "\003" : "\024");
            read_line(editor);
            CHECK(!"el_gets returned");
        }
        READS(editor, "next\r", "next\n");
        CHECK(!is_raw());
    }
}

void check_signals(void) {
    EditLine *editor = new_editor();
    interruptions(editor);
    managed(editor);
    jumps(editor);
    el_end(editor);
}
