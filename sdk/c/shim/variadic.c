/* Stable Rust cannot define a variadic function, so these hand it a va_list. src/lib.rs gives them their names. */
#include <histedit.h>
#include <stdarg.h>

int editd_next_int(va_list *arguments) { return va_arg(*arguments, int); }
size_t editd_next_size(va_list *arguments) { return va_arg(*arguments, size_t); }
void *editd_next_pointer(va_list *arguments) { return va_arg(*arguments, void *); }

#define FORWARD(call)               \
    va_list arguments;              \
    va_start(arguments, operation); \
    int result = call;              \
    va_end(arguments);              \
    return result

#define EDITOR_FUNCTION(name)                            \
    int rust_##name(EditLine *, int, va_list *);         \
    int shim_##name(EditLine *editor, int operation, ...) { FORWARD(rust_##name(editor, operation, &arguments)); }

#define HISTORY_FUNCTION(name)                                     \
    int rust_##name(void *, void *, int, va_list *);               \
    int shim_##name(void *list, void *event, int operation, ...) { \
        FORWARD(rust_##name(list, event, operation, &arguments));  \
    }

EDITOR_FUNCTION(el_set)
EDITOR_FUNCTION(el_wset)
EDITOR_FUNCTION(el_get)
EDITOR_FUNCTION(el_wget)
HISTORY_FUNCTION(history)
HISTORY_FUNCTION(history_w)
