/* A program that uses its history as SQL shells do. Usage: repl readline|callback
 * It keeps the file `own`, joins lines that end in a backslash, and withholds those with a password. */
#include <locale.h>
#include <poll.h>
#include <stdlib.h>

#include <readline/history.h>
#include <readline/readline.h>

static char statement[1024];

static void take(char *line) {
    if (!line) {
        rl_callback_handler_remove();
        exit(write_history("own"));
    }
    char *expanded;
    history_expand(line, &expanded);
    printf("got [%s]\n", expanded);
    strncat(statement, expanded, 256);
    if (strchr(expanded, '\\')) {
        strcat(statement, "\n");
    } else {
        if (!strstr(statement, "password")) add_history(statement);
        statement[0] = '\0';
    }
    free(expanded);
    free(line);
}

int main(int count, char **arguments) {
    setlocale(LC_ALL, "");
    rl_readline_name = "repl";
    read_history("own");
    while (count < 2 || strcmp(arguments[1], "callback") != 0) take(readline("repl> "));
    rl_callback_handler_install("repl> ", take);
    for (;;)
        if (poll(&(struct pollfd){0, POLLIN, 0}, 1, -1) > 0) rl_callback_read_char();
}
