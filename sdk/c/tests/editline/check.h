/* A program that checks a libedit.so.2. Every topic but `extras` gives the same results with editd's and with libedit. */
#ifndef CHECK_H
#define CHECK_H

#include "../harness/harness.h"

#include <histedit.h>

/* Types the keys at a read, and checks the line that it gives. */
#define READS(editor, keys, expected) (type(keys), SAME(read_line(editor), expected))

/* An emacs editor on the terminal, with the prompt "> ". */
EditLine *new_editor(void);
/* An editor whose input is a pipe that holds this text. */
EditLine *piped_editor(const char *text);
void end_piped(EditLine *editor);
const char *read_line(EditLine *editor);
/* The line, with `|` at the cursor. */
const char *marked_line(EditLine *editor);
void bind_function(EditLine *editor, const char *key, const char *name, unsigned char (*function)(EditLine *, int));

void check_emulation(void);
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
