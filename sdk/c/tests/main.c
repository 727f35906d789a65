#include "check.h"

#include <locale.h>
#include <termios.h>

static const struct {
    const char *name;
    void (*run)(void);
} topics[] = {
    {"extras", check_extras},   {"functions", check_functions},
    {"history", check_history}, {"history-files", check_history_files},
    {"options", check_options}, {"piped", check_piped},
    {"reading", check_reading}, {"signals", check_signals},
    {"tokenizer", check_tokenizer},
};

static FILE *report;
static int checks, failures;

void check(bool holds, const char *condition, const char *file, int line) {
    checks++;
    if (holds) return;
    failures++;
    fprintf(report, "%s:%d: %s\n", file, line, condition);
    fflush(report);
}

void same(const char *actual, const char *expected, const char *file, int line) {
    char message[512];
    int cause = errno;
    snprintf(message, sizeof message, "got [%s], not [%s]", actual ? actual : "NULL", expected ? expected : "NULL");
    check(actual && expected ? strcmp(actual, expected) == 0 : actual == expected, message, file, line);
    errno = cause;
}

void equal(long actual, long expected, const char *file, int line) {
    char message[64];
    snprintf(message, sizeof message, "got %ld, not %ld", actual, expected);
    check(actual == expected, message, file, line);
}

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

void handle(int signal, void (*handler)(int), int flags) {
    sigaction(signal, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
}

bool is_raw(void) {
    struct termios modes;
    return tcgetattr(STDIN_FILENO, &modes) == 0 && !(modes.c_lflag & ICANON);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    fputs(text, file);
    fclose(file);
}

const char *file_text(const char *path) {
    static char text[1024];
    FILE *file = fopen(path, "r");
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

int main(int count, char **names) {
    setlocale(LC_ALL, "C.UTF-8");
    report = fdopen(dup(STDOUT_FILENO), "w");
    start_user();
    for (int index = 1; index < count; index++) {
        checks = 0;
        for (size_t topic = 0; topic < sizeof topics / sizeof *topics; topic++)
            if (strcmp(names[index], topics[topic].name) == 0) topics[topic].run();
        failures += checks == 0;
        fprintf(report, "%s: %d checks\n", names[index], checks);
    }
    fclose(report);
    return failures > 0;
}
