/* What a program needs to check a library, on a pseudo-terminal of its own. Usage: PROGRAM TOPIC... */
#ifndef HARNESS_H
#define HARNESS_H

#define _GNU_SOURCE
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define SAME(actual, expected) same(actual, expected, __FILE__, __LINE__)
#define EQUAL(actual, expected) equal(actual, expected, __FILE__, __LINE__)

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

void handle(int signal, void (*handler)(int), int flags);
bool is_raw(void);
void write_file(const char *path, const char *text);
const char *file_text(const char *path);

/* Each program defines them. The last has no name. */
struct topic {
    const char *name;
    void (*run)(void);
};
extern const struct topic topics[];

#endif
