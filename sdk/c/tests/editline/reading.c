/* Lines and characters from the terminal. */
#include "check.h"

#include <poll.h>

static char *coloured(EditLine *editor) { return (void)editor, "%\033[1m%bold%\033[m%> "; }
static wchar_t *right(EditLine *editor) { return (void)editor, L"右側"; }

static void lines(void) {
    int count;
    EditLine *editor = new_editor();
    type("日c\002b\r");
    SAME(el_gets(editor, &count), "日bc\n");
    EQUAL(count, 6);
    CHECK(shown("> ") && !is_raw());
    const LineInfo *line = el_line(editor);
    EQUAL(line->lastchar - line->buffer, 6);
    type("é\r");
    CHECK(wcscmp(el_wgets(editor, &count), L"é\n") == 0 && count == 2);
    type("\004");
    SAME(el_gets(editor, &count), NULL);
    EQUAL(count, 0);
    el_push(editor, "pu");
    el_wpush(editor, L"shé");
    READS(editor, "d\r", "pushéd\n");
    el_push(editor, "one\ntwo\n");
    SAME(read_line(editor), "one\n");
    SAME(read_line(editor), "two\n");

    el_set(editor, EL_PROMPT_ESC, coloured, '%');
    el_wset(editor, EL_RPROMPT, right);
    READS(editor, "\r", "\n");
    CHECK(shown("\033[1mbold") && shown("右側") && !shown("%"));
    el_set(editor, EL_PROMPT, NULL);
    el_set(editor, EL_EDITMODE, 0);
    type_now("plain\r");
    SAME(read_line(editor), "plain\n");
    CHECK(shown("? "));
    el_end(editor);
}

static void characters(void) {
    char byte;
    wchar_t character;
    EditLine *editor = new_editor();
    type("x");
    CHECK(el_getc(editor, &byte) == 1 && byte == 'x');
    type("日");
    CHECK(el_wgetc(editor, &character) == 1 && character == L'日');
    type("é");
    CHECK(el_getc(editor, &byte) == -1 && errno == ERANGE);
    type("\r");
    CHECK(el_getc(editor, &byte) == 1 && byte == '\n');
    el_reset(editor);
    CHECK(!is_raw());
    el_end(editor);
}

static int own_history(void *data, HistEvent *event, int operation, ...) {
    *event = (HistEvent){1, data};
    return operation == H_FIRST || operation == H_LAST ? 0 : -1;
}

static void recall(void) {
    History *list = history_init();
    HistEvent event;
    EditLine *editor = new_editor();
    history(list, &event, H_SETSIZE, 9);
    history(list, &event, H_ENTER, "before\n");
    EQUAL(el_set(editor, EL_HIST, history, list), 0);
    history(list, &event, H_ENTER, "after\n");
    READS(editor, "\020\r", "after\n");
    READS(editor, "\020\020\r", "before\n");
    history(list, &event, H_LAST);
    READS(editor, "\r", "\n");
    CHECK(history(list, &event, H_CURR) == 0 && event.num == 1);
    el_end(editor);
    history_end(list);

    HistoryW *wide = history_winit();
    HistEventW wide_event;
    editor = el_init("wide", stdin, stdout, stdout);
    history_w(wide, &wide_event, H_SETSIZE, 9);
    history_w(wide, &wide_event, H_ENTER, L"日本");
    el_wset(editor, EL_HIST, history_w, wide);
    READS(editor, "\033[A\r", "日本\n");
    EQUAL(el_parse(editor, 3, (const char *[]){"history", "size", "1", NULL}), 0);
    history_w(wide, &wide_event, H_ENTER, L"newer");
    CHECK(history_w(wide, &wide_event, H_GETSIZE) == 0 && wide_event.num == 1);
    el_end(editor);
    history_wend(wide);

    editor = el_init("own", stdin, stdout, stdout);
    el_set(editor, EL_HIST, own_history, "the program's own");
    READS(editor, "\033[A\r", "the program's own\n");
    el_end(editor);
}

static const char *line_when_ready(EditLine *editor, const char *keys) {
    type(keys);
    EQUAL(poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1), 1);
    return read_line(editor);
}

static void unbuffered(void) {
    EditLine *editor = new_editor();
    EQUAL(el_set(editor, EL_UNBUFFERED, 1), 0);
    CHECK(shown("> ") && is_raw());
    SAME(line_when_ready(editor, "aé"), "a");
    SAME(read_line(editor), "aé");
    CHECK(shown("é"));
    SAME(line_when_ready(editor, "\033[D"), "aé");
    el_insertstr(editor, "-");
    EQUAL(el_set(editor, EL_REFRESH), 0);
    CHECK(shown("> a-é"));
    SAME(line_when_ready(editor, "b"), "a-bé");
    SAME(line_when_ready(editor, "\r"), "a-bé\n");
    el_set(editor, EL_UNBUFFERED, 0);
    CHECK(!is_raw());
    el_set(editor, EL_UNBUFFERED, 1);
    SAME(line_when_ready(editor, "\004"), "\004");
    el_set(editor, EL_UNBUFFERED, 0);
    READS(editor, "whole\r", "whole\n");
    el_end(editor);
}

static const wchar_t *script;
static int scripted(EditLine *editor, wchar_t *character) { return (void)editor, *script && (*character = *script++); }
static const char *alias(void *text, const char *name) { return strcmp(name, "_a") == 0 ? text : NULL; }

static void character_source(void) {
    int count;
    char byte;
    EditLine *editor = new_editor();
    script = L"bé\001a\nxrest";
    el_set(editor, EL_GETCFN, scripted);
    SAME(read_line(editor), "abé\n");
    CHECK(el_getc(editor, &byte) == 1 && byte == 'x');
    SAME(el_gets(editor, &count), NULL);
    EQUAL(count, -1);
    el_set(editor, EL_GETCFN, EL_BUILTIN_GETCFN);
    el_set(editor, EL_EDITOR, "vi");
    EQUAL(el_set(editor, EL_ALIAS_TEXT, alias, "Aliased"), 0);
    READS(editor, "a\033@a\r", "aliased\n");
    el_end(editor);
}

static void two_editors(void) {
    EditLine *one = new_editor(), *other = new_editor();
    el_set(one, EL_BIND, "-s", "^T", "macro", NULL);
    READS(one, "ab\024\r", "abmacro\n");
    READS(other, "ab\024\r", "ba\n");
    el_end(one);
    READS(other, "still\r", "still\n");
    el_end(other);
}

void check_reading(void) {
    lines();
    characters();
    recall();
    unbuffered();
    character_source();
    two_editors();
}
