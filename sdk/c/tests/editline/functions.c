/* Functions added with EL_ADDFN. */
#include "check.h"

#include <sys/stat.h>

static unsigned char result;
static unsigned char give_result(EditLine *editor, int key) { return (void)editor, (void)key, result; }

static void results(EditLine *editor) {
    static const struct {
        unsigned char result;
        const char *keys, *line;
        bool beeps;
    } cases[] = {
        {CC_NORM, "a\024b\r", "ab\n", false},      {CC_NEWLINE, "a\024", "a", false},
        {CC_EOF, "a\024", NULL, false},            {CC_ARGHACK, "abc\0332\024\002-\r", "a-bc\n", false},
        {CC_REFRESH, "a\024b\r", "ab\n", false},   {CC_CURSOR, "abc\0332\024\002-\r", "ab-c\n", false},
        {CC_ERROR, "a\024b\r", "ab\n", true},      {CC_FATAL, "a\024b\r", "b\n", false},
        {CC_REDISPLAY, "a\024b\r", "ab\n", false}, {CC_REFRESH_BEEP, "a\024b\r", "ab\n", true},
    };
    bind_function(editor, "^T", "give-result", give_result);
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        result = cases[index].result;
        forget_screen();
        READS(editor, cases[index].keys, cases[index].line);
        EQUAL(shown("\a"), cases[index].beeps);
    }
}

static unsigned char change_line(EditLine *editor, int key) {
    EQUAL(key, '\t');
    SAME(marked_line(editor), "é日|z");
    el_deletestr(editor, 1);
    el_insertstr(editor, "本語");
    EQUAL(el_cursor(editor, -1), 2);
    el_push(editor, "+");
    return CC_REFRESH;
}

static unsigned char quote_keys(EditLine *editor, int key) {
    char pushed, typed, enter;
    el_push(editor, "p");
    CHECK(el_getc(editor, &pushed) == 1 && el_getc(editor, &typed) == 1 && el_getc(editor, &enter) == 1);
    EQUAL(enter, '\n');
    el_insertstr(editor, (char[]){(char)key, pushed, typed, '\0'});
    return CC_REFRESH;
}

static char *changed_prompt(EditLine *editor) { return (void)editor, "changed> "; }

static unsigned char print_list(EditLine *editor, int key) {
    (void)key;
    printf("\nalpha  beta\n");
    el_set(editor, EL_PROMPT, changed_prompt);
    return CC_REDISPLAY;
}

static void file_names(EditLine *editor) {
    mkdir("folder", 0700);
    write_file("folder/long name", "");
    write_file("folder/twin-one", "");
    write_file("folder/twin-two", "");
    bind_function(editor, "^I", "complete", _el_fn_complete);
    READS(editor, "cat fol\tl\t\r", "cat folder/long\\ name \n");
    READS(editor, "<folder/t\t\r", "<folder/twin-\n");
    READS(editor, "folder/twin-\t\t\r", "folder/twin-\n");
    CHECK(shown("twin-one") && shown("twin-two"));
    READS(editor, "nothing\t\r", "nothing\n");
}

void check_functions(void) {
    EditLine *editor = new_editor();
    results(editor);
    bind_function(editor, "^I", "change-line", change_line);
    READS(editor, "é日z\002\t-\r", "é本+-語z\n");
    bind_function(editor, "=", "quote-keys", quote_keys);
    READS(editor, "=k\r.\r", "=pk.\n");
    EQUAL(el_wset(editor, EL_ADDFN, L"print-list", L"help", print_list), 0);
    el_set(editor, EL_BIND, "^Xl", "print-list", NULL);
    READS(editor, "word\030l\r", "word\n");
    CHECK(shown("alpha  beta") && shown("changed> ") && shown("word"));
    file_names(editor);
    el_end(editor);
}
