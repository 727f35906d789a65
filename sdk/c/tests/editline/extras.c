/* What editd's library promises beyond libedit. */
#include "check.h"

#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <setjmp.h>

/* The program must also load with a libedit that lacks it. */
#pragma weak _el_fn_sh_complete

enum { DESCRIPTORS = 64 };

static sigjmp_buf place;
static void jump(int signal) { siglongjmp(place, signal); }

static void terminal_is_usable_after_a_jump(void) {
    EditLine *editor = new_editor(), *other = new_editor();
    handle(SIGALRM, jump, SA_RESTART);
    for (volatile int round = 0; round < 2; round++) {
        if (sigsetjmp(place, 1) == 0) {
            type("lost");
            send_signal(SIGALRM);
            read_line(editor);
        }
        CHECK(!is_raw() && shown("\033[?2004l"));
        char line[32] = "";
        if (round == 0) {
            type_now("for stdio\r");
            SAME(fgets(line, sizeof line, stdin), "for stdio\n");
        }
        READS(round == 0 ? editor : other, "next\r", "next\n");
    }
    el_end(editor);
    el_end(other);
}

static int count_descriptors(int without_flags) {
    int count = 0;
    for (int descriptor = 0; descriptor < DESCRIPTORS; descriptor++) {
        int flags = fcntl(descriptor, F_GETFD);
        count += flags >= 0 && !(flags & without_flags);
    }
    return count;
}

static int inherited;

static unsigned char inspect(EditLine *editor, int key) {
    sigset_t mask;
    (void)editor, (void)key;
    EQUAL(count_descriptors(FD_CLOEXEC), inherited);
    CHECK(sigprocmask(SIG_BLOCK, NULL, &mask) == 0 && !sigismember(&mask, SIGINT));
    return CC_NORM;
}

static void nothing_leaks(void) {
    int before = count_descriptors(0);
    inherited = count_descriptors(FD_CLOEXEC);
    History *list = history_init();
    HistEvent event;
    EditLine *editor = new_editor();
    el_set(editor, EL_HIST, history, list);
    history(list, &event, H_SETSIZE, 9);
    history(list, &event, H_ENTER, "first\n");
    history(list, &event, H_APPEND, "second\n");
    bind_function(editor, "^T", "inspect", inspect);
    READS(editor, "\024\r", "\n");
    /* The shared entry outlives the list, and the editor does not touch a list that is gone. */
    history_end(list);
    READS(editor, "\020\r", "first\nsecond\n");
    el_end(editor);
    EQUAL(count_descriptors(0), before);
}

static void text_survives_any_locale(void) {
    setlocale(LC_ALL, "C");
    EditLine *editor = new_editor();
    READS(editor, "é日x\177\r", "é日\n");
    el_end(editor);
    editor = piped_editor("caf\xe9\n");
    SAME(read_line(editor), "caf\xe9\n");
    end_piped(editor);
    SAME(setlocale(LC_ALL, NULL), "C");
    setlocale(LC_ALL, "C.UTF-8");
}

static void history_files_as_editors_save_them(void) {
    static const char utf16[] = "\xff\xfe_\0H\0i\0S\0t\0O\0r\0Y\0_\0V\0002\0_\0\r\0\n\0\xe9\0\r\0\n";
    FILE *file = fopen("utf16", "w");
    fwrite(utf16, 1, sizeof utf16, file);
    fclose(file);
    write_file("marked", "\xef\xbb\xbf_HiStOrY_V2_\r\né\r\n");
    write_file("latin1", "_HiStOrY_V2_\r\n\xe9");
    write_file("spaced", "_HiStOrY_V2_\ré \r");
    HistoryW *list = history_winit();
    HistEventW event;
    history_w(list, &event, H_SETSIZE, 1);
    for (const char **name = (const char *[]){"utf16", "marked", "latin1", "spaced", NULL}; *name; name++) {
        EQUAL(history_w(list, &event, H_LOAD, *name), 1);
        CHECK(history_w(list, &event, H_FIRST) == 0 && wcscmp(event.str, L"é") == 0);
    }
    EQUAL(history_w(list, &event, H_LOAD, "/dev/zero"), -1);
    history_wend(list);
}

static void external_editor(void) {
    EditLine *editor = new_editor();
    setenv("VISUAL", "sed -i s/draft/edited/", 1);
    el_set(editor, EL_BIND, "^T", "vi-histedit", NULL);
    READS(editor, "draft\024", "edited\n");
    el_end(editor);
}

static unsigned char ask_elsewhere(EditLine *editor, int key) {
    EQUAL(key, '?');
    EditLine *inner = new_editor();
    el_insertstr(editor, read_line(inner));
    el_deletestr(editor, 1);
    el_end(inner);
    return CC_REDISPLAY;
}

static void read_inside_a_function(void) {
    EditLine *editor = new_editor();
    bind_function(editor, "?", "ask-elsewhere", ask_elsewhere);
    READS(editor, "<?inner\r>\r", "<inner>\n");
    el_end(editor);
}

static void *sleep_for_ever(void *unused) {
    for (;;) pause();
    return unused;
}

static unsigned char check_width(EditLine *editor, int key) {
    int columns;
    (void)key;
    CHECK(el_get(editor, EL_GETTC, "co", &columns, NULL) == 0 && columns == 40);
    return CC_NORM;
}

static void beside_another_thread(void) {
    pthread_t thread;
    handle(SIGWINCH, SIG_DFL, 0);
    pthread_create(&thread, NULL, sleep_for_ever, NULL);
    EditLine *editor = new_editor();
    bind_function(editor, "^T", "check-width", check_width);
    resize_window(40);
    READS(editor, "\024\r", "\n");
    el_end(editor);
    pthread_cancel(thread);
    pthread_join(thread, NULL);
}

static void carry_on(int signal) { (void)signal; }

static void keys_just_before_a_handled_interrupt_are_kept(void) {
    EditLine *editor = new_editor();
    handle(SIGINT, carry_on, SA_RESTART);
    type("just before\003");
    READS(editor, ", and after\r", "just before, and after\n");
    handle(SIGINT, SIG_DFL, 0);
    el_end(editor);
}

static char *own_environment(const char *name) { return strcmp(name, "EDITRC") == 0 ? "own.editrc" : NULL; }

static void operations_of_later_releases(void) {
    EditLine *editor = new_editor();
    const char *characters;
    const wchar_t *wide;
    CHECK(el_get(editor, EL_WORDCHARS, &characters) == 0 && strchr(characters, '-'));
    EQUAL(el_set(editor, EL_WORDCHARS, "/"), 0);
    CHECK(el_wget(editor, EL_WORDCHARS, &wide) == 0 && wide[0] == L'/' && !wide[1]);
    READS(editor, "a-b/c\033b|\r", "a-|b/c\n");

    char *(*function)(const char *);
    CHECK(el_get(editor, EL_GETENV, &function) == 0 && function == getenv);
    EQUAL(el_set(editor, EL_GETENV, own_environment), 0);
    write_file("own.editrc", "bind -s ^T own\n");
    EQUAL(el_source(editor, NULL), 0);
    bind_function(editor, "^I", "complete", _el_fn_sh_complete);
    READS(editor, "\024.\t\r", "own.editrc \n");
    el_end(editor);
}

static void recall_follows_each_change_to_the_list(void) {
    setenv("EDITD_SHARED_HISTORY", "0", 1);
    EditLine *editor = new_editor(), *other = new_editor();
    unsetenv("EDITD_SHARED_HISTORY");
    History *list = history_init();
    HistEvent event;
    el_set(editor, EL_HIST, history, list);
    el_set(other, EL_HIST, history, list);
    history(list, &event, H_SETSIZE, 2);
    history(list, &event, H_ENTER, "a");
    history(list, &event, H_ENTER, "b");
    READS(editor, "\020\020\r", "a\n");
    history(list, &event, H_ENTER, "c");
    READS(editor, "\020\020\020\r", "b\n");
    history(list, &event, H_APPEND, "+");
    READS(editor, "\020\r", "c+\n");
    history(list, &event, H_DEL, 3);
    free((void *)event.str);
    READS(other, "\020\r", "b\n");
    READS(editor, "\020\r", "b\n");
    history(list, &event, H_CLEAR);
    READS(editor, "\020\r", "\n");
    el_end(editor);
    el_end(other);
    history_end(list);
}

void check_extras(void) {
    recall_follows_each_change_to_the_list();
    operations_of_later_releases();
    terminal_is_usable_after_a_jump();
    nothing_leaks();
    text_survives_any_locale();
    history_files_as_editors_save_them();
    external_editor();
    read_inside_a_function();
    beside_another_thread();
    keys_just_before_a_handled_interrupt_are_kept();
}
