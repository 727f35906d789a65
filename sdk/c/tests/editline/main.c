#include "check.h"

const struct topic topics[] = {
    {"emulation", check_emulation},
    {"extras", check_extras},
    {"functions", check_functions},
    {"history", check_history},
    {"history-files", check_history_files},
    {"options", check_options},
    {"piped", check_piped},
    {"reading", check_reading},
    {"signals", check_signals},
    {"tokenizer", check_tokenizer},
    {NULL, NULL},
};

static char *usual_prompt(EditLine *editor) {
    (void)editor;
    return "> ";
}

EditLine *new_editor(void) {
    EditLine *editor = el_init("exercise", stdin, stdout, stdout);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_PROMPT, usual_prompt);
    forget_screen();
    return editor;
}

EditLine *piped_editor(const char *text) {
    int ends[2];
    if (pipe(ends) != 0 || write(ends[1], text, strlen(text)) < 0) abort();
    close(ends[1]);
    return el_init("exercise", fdopen(ends[0], "r"), stdout, stdout);
}

void end_piped(EditLine *editor) {
    FILE *input;
    el_get(editor, EL_GETFP, 0, &input);
    el_end(editor);
    fclose(input);
}

const char *read_line(EditLine *editor) {
    static char copy[256];
    int count;
    const char *line = el_gets(editor, &count);
    if (!line) return NULL;
    /* libedit does not terminate a line that has no newline. */
    snprintf(copy, sizeof copy, "%.*s", count, line);
    return copy;
}

const char *marked_line(EditLine *editor) {
    static char marked[256];
    const LineInfo *line = el_line(editor);
    snprintf(marked, sizeof marked, "%.*s|%.*s", (int)(line->cursor - line->buffer), line->buffer,
             (int)(line->lastchar - line->cursor), line->cursor);
    return marked;
}

void bind_function(EditLine *editor, const char *key, const char *name, unsigned char (*function)(EditLine *, int)) {
    EQUAL(el_set(editor, EL_ADDFN, name, "what it does", function), 0);
    EQUAL(el_set(editor, EL_BIND, key, name, NULL), 0);
}
