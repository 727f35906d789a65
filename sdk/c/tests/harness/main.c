#include "harness.h"

#include <locale.h>
#include <termios.h>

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
        for (const struct topic *topic = topics; topic->name; topic++)
            if (strcmp(names[index], topic->name) == 0) topic->run();
        failures += checks == 0;
        fprintf(report, "%s: %d checks\n", names[index], checks);
    }
    fclose(report);
    return failures > 0;
}
