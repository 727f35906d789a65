#include "check.h"

const struct topic topics[] = {
    {"callback", check_callback},
    {"completion", check_completion},
    {"functions", check_functions},
    {"history", check_history},
    {"keymaps", check_keymaps},
    {"piped", check_piped},
    {"reading", check_reading},
    {"signals", check_signals},
    {NULL, NULL},
};

static char copy[512];

const char *kept(char *text) {
    if (!text) return NULL;
    snprintf(copy, sizeof copy, "%s", text);
    free(text);
    return copy;
}

const char *joined(char **strings) {
    if (!strings) return NULL;
    copy[0] = '\0';
    for (char **string = strings; *string; string++) {
        strcat(strcat(copy, *string), ",");
        free(*string);
    }
    free(strings);
    return copy;
}

const char *marked_line(void) {
    snprintf(copy, sizeof copy, "%.*s|%s", rl_point, rl_line_buffer, rl_line_buffer + rl_point);
    return copy;
}
