/* el_set, el_get and editrc commands. */
#include "check.h"

#include <termios.h>

static char *prompt(EditLine *editor) { return (void)editor, "prompt"; }
static wchar_t *wide_prompt(EditLine *editor) { return (void)editor, L"wide"; }
static int no_character(EditLine *editor, wchar_t *character) { return (void)editor, (void)character, 0; }
static void count_call(EditLine *editor, void *calls) { (void)editor, ++*(int *)calls; }

static int number(EditLine *editor, int operation) {
    int value = -9;
    EQUAL(el_get(editor, operation, &value), 0);
    return value;
}

static const char *text(EditLine *editor, int operation) {
    const char *value = NULL;
    EQUAL(el_get(editor, operation, &value), 0);
    return value;
}

static void values(EditLine *editor) {
    EQUAL(number(editor, EL_EDITMODE), 1);
    int flags[] = {EL_SIGNAL, EL_SAFEREAD, EL_EDITMODE};
    for (size_t index = 0; index < sizeof flags / sizeof *flags; index++) {
        EQUAL(el_set(editor, flags[index], 0), 0);
        EQUAL(number(editor, flags[index]), 0);
        EQUAL(el_wset(editor, flags[index], 5), 0);
        EQUAL(number(editor, flags[index]), flags[index] == EL_SAFEREAD ? 256 : 1);
    }
    EQUAL(number(editor, EL_UNBUFFERED), 0);

    const wchar_t *wide_name;
    EQUAL(el_wset(editor, EL_EDITOR, L"vi"), 0);
    SAME(text(editor, EL_EDITOR), "vi");
    EQUAL(el_set(editor, EL_EDITOR, "emacs"), 0);
    EQUAL(el_set(editor, EL_EDITOR, "nano"), -1);
    CHECK(el_wget(editor, EL_EDITOR, &wide_name) == 0 && wcscmp(wide_name, L"emacs") == 0);

    void *pointer;
    char marker;
    wchar_t wide_marker;
    EQUAL(el_set(editor, EL_PROMPT, prompt), 0);
    CHECK(el_get(editor, EL_PROMPT, &pointer) == 0 && pointer == (void *)prompt);
    EQUAL(el_wset(editor, EL_RPROMPT, wide_prompt), 0);
    CHECK(el_wget(editor, EL_RPROMPT, &pointer) == 0 && pointer == (void *)wide_prompt);
    EQUAL(el_set(editor, EL_RPROMPT_ESC, prompt, '\1'), 0);
    EQUAL(el_set(editor, EL_PROMPT_ESC, prompt, '\1'), 0);
    CHECK(el_get(editor, EL_PROMPT_ESC, &pointer, &marker) == 0 && pointer == (void *)prompt && marker == '\1');
    CHECK(el_wget(editor, EL_RPROMPT_ESC, &pointer, &wide_marker) == 0 && wide_marker == L'\1');

    EQUAL(el_set(editor, EL_CLIENTDATA, &marker), 0);
    CHECK(el_get(editor, EL_CLIENTDATA, &pointer) == 0 && pointer == &marker);
    EQUAL(el_set(editor, EL_GETCFN, no_character), 0);
    CHECK(el_get(editor, EL_GETCFN, &pointer) == 0 && pointer == (void *)no_character);
    EQUAL(el_set(editor, EL_GETCFN, EL_BUILTIN_GETCFN), 0);
    CHECK(el_get(editor, EL_GETCFN, &pointer) == 0 && pointer == EL_BUILTIN_GETCFN);

    EQUAL(el_set(editor, EL_SETFP, 2, stderr), 0);
    CHECK(el_get(editor, EL_GETFP, 2, &pointer) == 0 && pointer == stderr);
    EQUAL(el_set(editor, EL_SETFP, 2, stdout), 0);
    EQUAL(el_set(editor, EL_SETFP, 3, stdout), -1);
    EQUAL(el_get(editor, EL_GETFP, 3, &pointer), -1);
    EQUAL(el_set(editor, 99), -1);
    EQUAL(el_get(editor, EL_BIND, &pointer), -1);
}

static void capabilities(EditLine *editor) {
    int columns = 0;
    const char *value;
    EQUAL(el_set(editor, EL_TERMINAL, "vt100"), 0);
    SAME(text(editor, EL_TERMINAL), "vt100");
    EQUAL(el_set(editor, EL_TERMINAL, "no-such-terminal"), -1);
    EQUAL(el_set(editor, EL_TERMINAL, NULL), 0);
    SAME(text(editor, EL_TERMINAL), getenv("TERM"));
    CHECK(el_get(editor, EL_GETTC, "co", &columns, NULL) == 0 && columns == 80);
    EQUAL(el_set(editor, EL_SETTC, "co", "61", NULL), 0);
    CHECK(el_get(editor, EL_GETTC, "co", &columns, NULL) == 0 && columns == 61);
    EQUAL(el_set(editor, EL_ECHOTC, "cols", NULL), 0);
    CHECK(shown("61"));
    EQUAL(el_get(editor, EL_GETTC, "am", &value, NULL), 0);
    SAME(value, "yes");
    EQUAL(el_get(editor, EL_GETTC, "ce", &value, NULL), 0);
    SAME(value, "\033[K");
    EQUAL(el_get(editor, EL_GETTC, "zz", &value, NULL), -1);
    EQUAL(el_set(editor, EL_SETTC, "zz", "1", NULL), -1);
    EQUAL(el_set(editor, EL_TELLTC, NULL), 0);
    CHECK(shown("columns"));
    el_beep(editor);
    CHECK(shown("\a"));
}

#define PARSE(...) \
    el_parse(editor, sizeof(const char *[]){__VA_ARGS__} / sizeof(char *), (const char *[]){__VA_ARGS__, NULL})

static void commands(EditLine *editor) {
    EQUAL(el_set(editor, EL_BIND, "^A", "ed-move-to-end", NULL), 0);
    EQUAL(el_wset(editor, EL_BIND, L"^A", NULL), 0);
    CHECK(shown("ed-move-to-end"));
    EQUAL(el_set(editor, EL_BIND, "^A", "no-such-command", NULL), -1);
    EQUAL(PARSE("bind", "^A", "no-such-command"), 1);
    EQUAL(PARSE("no-such-builtin"), -1);
    EQUAL(PARSE("other:bind", "-v"), 0);
    SAME(text(editor, EL_EDITOR), "emacs");
    EQUAL(PARSE("exercise:bind", "-v"), 0);
    SAME(text(editor, EL_EDITOR), "vi");
    EQUAL(el_parse(editor, 0, NULL), -1);
    EQUAL(el_wparse(editor, 2, (const wchar_t *[]){L"edit", L"off", NULL}), 0);
    EQUAL(number(editor, EL_EDITMODE), 0);

    write_file("editrc", "# a comment\nbind -e\nedit on\n");
    EQUAL(el_source(editor, "editrc"), 0);
    SAME(text(editor, EL_EDITOR), "emacs");
    EQUAL(number(editor, EL_EDITMODE), 1);
    EQUAL(el_source(editor, "missing"), -1);
    write_file("editrc", "bind -v\nnonsense\n");
    setenv("EDITRC", "editrc", 1);
    EQUAL(el_source(editor, NULL), -1);
    SAME(text(editor, EL_EDITOR), "vi");
    unsetenv("EDITRC");
}

static void line_without_a_read(EditLine *editor) {
    EQUAL(el_insertstr(editor, ""), -1);
    EQUAL(el_insertstr(editor, "aé日d"), 0);
    EQUAL(el_cursor(editor, -1), 3);
    EQUAL(el_winsertstr(editor, L"本"), 0);
    SAME(marked_line(editor), "aé日本|d");
    el_deletestr(editor, 5);
    el_wdeletestr(editor, 2);
    SAME(marked_line(editor), "aé|d");
    const LineInfoW *wide = el_wline(editor);
    EQUAL(el_cursor(editor, -99), 0);
    EQUAL(el_cursor(editor, 99), 3);
    CHECK(wide->buffer[1] == L'é' && wide->cursor == wide->buffer + 3 && wide->lastchar == wide->cursor);
    EQUAL(el_replacestr(editor, "012345"), 0);
    SAME(marked_line(editor), "012|345");
    EQUAL(el_deletestr1(editor, 2, 4), 2);
    SAME(marked_line(editor), "014|5");
    EQUAL(el_deletestr1(editor, 2, 9), 0);
    EQUAL(el_wreplacestr(editor, L"x"), 0);
    SAME(marked_line(editor), "x|");

    int calls = 0;
    char long_text[3000] = "";
    EQUAL(el_set(editor, EL_RESIZE, count_call, &calls), 0);
    EQUAL(el_insertstr(editor, memset(long_text, 'a', sizeof long_text - 1)), 0);
    EQUAL(calls, 1);
    el_reset(editor);
    SAME(marked_line(editor), "|");
}

static void terminal_modes(void) {
    EditLine *editor = new_editor();
    struct termios modes;
    EQUAL(el_set(editor, EL_PREP_TERM, 1), 0);
    CHECK(is_raw());
    EQUAL(el_set(editor, EL_PREP_TERM, 0), 0);
    CHECK(!is_raw());
    EQUAL(el_set(editor, EL_SETTY, "-x", "+ixany", NULL), 0);
    EQUAL(el_set(editor, EL_SETTY, "+nonsense", NULL), -1);
    READS(editor, "\r", "\n");
    CHECK(tcgetattr(STDIN_FILENO, &modes) == 0 && modes.c_iflag & IXANY);
    el_end(editor);
}

/* They need no terminal. */
static void all_settings(EditLine *editor) {
    values(editor);
    capabilities(editor);
    commands(editor);
    line_without_a_read(editor);
}

void check_options(void) {
    EditLine *editor = el_init_fd("exercise", stdin, stdout, stdout, 0, 1, 1);
    SAME(text(editor, EL_EDITOR), "vi");
    all_settings(editor);
    el_end(editor);
    terminal_modes();
}

void check_piped_options(void) {
    EditLine *editor = piped_editor("");
    all_settings(editor);
    end_piped(editor);
}
