/* A program that checks a libedit.so.2, on a pseudo-terminal of its own. Usage: exercise TOPIC...
 * Every topic but `extras` gives the same results with editd's library and with libedit. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <errno.h>
#include <histedit.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define SAME(actual, expected) same(actual, expected, __FILE__, __LINE__)
#define EQUAL(actual, expected) equal(actual, expected, __FILE__, __LINE__)
/* Types the keys at a read, and checks the line that it gives. */
#define READS(editor, keys, expected) (type(keys), SAME(read_line(editor), expected))

void check(bool holds, const char *condition, const char *file, int line);
void same(const char *actual, const char *expected, const char *file, int line);
void equal(long actual, long expected, const char *file, int line);

/* The user. Each order is carried out once the terminal is raw, earlier keys are taken and the program sleeps. */
void type(const char *keys);
void send_signal(int signal);
void resize_window(int columns);
/* Types at once, whatever the modes. */
void type_now(const char *keys);
/* Whether the text has been written to the terminal since the last text that was found. */
bool shown(const char *text);
void forget_screen(void);
/* Forks. The child returns, with the terminal as its stdin and stdout; the parent plays the user until it ends. */
void start_user(void);

/* An emacs editor on the terminal, with the prompt "> ". */
EditLine *new_editor(void);
/* An editor whose input is a pipe that holds this text. */
EditLine *piped_editor(const char *text);
void end_piped(EditLine *editor);
const char *read_line(EditLine *editor);
/* The line, with `|` at the cursor. */
const char *marked_line(EditLine *editor);
void bind_function(EditLine *editor, const char *key, const char *name, unsigned char (*function)(EditLine *, int));
void handle(int signal, void (*handler)(int), int flags);
bool is_raw(void);
void write_file(const char *path, const char *text);
const char *file_text(const char *path);

void check_extras(void);
void check_functions(void);
void check_history(void);
void check_history_files(void);
void check_options(void);
void check_piped(void);
void check_piped_options(void);
void check_reading(void);
void check_signals(void);
void check_tokenizer(void);

#endif
