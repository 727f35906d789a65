/* A program that checks a libreadline.so.8. Every topic gives the same results with editd's and with GNU's. */
#ifndef CHECK_H
#define CHECK_H

#include "../harness/harness.h"

#include <readline/history.h>
#include <readline/readline.h>

/* Types the keys at a read, and checks the line that it gives. */
#define READS(keys, expected) (type(keys), SAME(kept(readline("> ")), expected))

/* A copy that lasts until the next call. The text is freed. */
const char *kept(char *text);
/* The same for an array of strings, with a comma after each. */
const char *joined(char **strings);
/* The line, with `|` at the point. */
const char *marked_line(void);

void check_callback(void);
void check_completion(void);
void check_functions(void);
void check_history(void);
void check_keymaps(void);
void check_piped(void);
void check_reading(void);
void check_signals(void);

#endif
