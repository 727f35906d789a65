/* Input that is not a terminal. */
#include "check.h"

static int next_character(EditLine *editor, wchar_t *character) {
    const wchar_t **rest;
    el_get(editor, EL_CLIENTDATA, &rest);
    return **rest && (*character = *(*rest)++);
}

void check_piped(void) {
    int count;
    char byte;
    wchar_t character;
    EditLine *editor = piped_editor("é\002\n\n日本\n");
    History *list = history_init();
    HistEvent event;
    el_set(editor, EL_HIST, history, list);
    EQUAL(history(list, &event, H_ENTER, "from a script"), 1);
    forget_screen();
    SAME(el_gets(editor, &count), "é\002\n");
    EQUAL(count, 4);
    SAME(marked_line(editor), "é\002\n|");
    SAME(read_line(editor), "\n");
    CHECK(wcscmp(el_wgets(editor, &count), L"日本\n") == 0 && count == 3);
    el_push(editor, "p");
    CHECK(el_getc(editor, &byte) == 1 && byte == 'p');
    CHECK(!shown("?"));
    end_piped(editor);
    history_end(list);

    editor = piped_editor("cr\rlast");
    SAME(read_line(editor), "cr\r");
    SAME(read_line(editor), "last");
    SAME(el_gets(editor, &count), NULL);
    EQUAL(count, 0);
    EQUAL(el_wgetc(editor, &character), 0);
    const wchar_t *rest = L"from é\nnext";
    el_set(editor, EL_CLIENTDATA, &rest);
    el_set(editor, EL_GETCFN, next_character);
    SAME(read_line(editor), "from é\n");
    end_piped(editor);

    /* Nothing past the line is taken. */
    FILE *input;
    editor = piped_editor("one\ntwo");
    el_get(editor, EL_GETFP, 0, &input);
    SAME(read_line(editor), "one\n");
    CHECK(read(fileno(input), &byte, 1) == 1 && byte == 't');
    el_set(editor, EL_UNBUFFERED, 1);
    SAME(read_line(editor), "w");
    end_piped(editor);

    check_piped_options();
}
