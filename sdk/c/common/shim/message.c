/* Stable Rust cannot define a variadic function, so this one formats the text for it. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>

/* It frees the text. */
int rust_rl_message(char *text);

int shim_rl_message(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? -1 : rust_rl_message(text);
}
