/* The other side of the terminal: a process that types, sends signals and watches the screen. */
#include "harness.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>

enum { TIMEOUT_SECONDS = 60, QUEUE = 64 };

struct order {
    enum { KEYS, SIGNAL, RESIZE, KEYS_NOW, FIND, FORGET } kind;
    int number;
    char text[200];
};

static int channel, master;
static pid_t program;
static char screen[1 << 18];
static size_t screen_length, seen;

static bool give(int kind, int number, const char *text) {
    struct order order = {.kind = kind, .number = number};
    bool answer = false;
    snprintf(order.text, sizeof order.text, "%s", text);
    fflush(stdout);
    if (write(channel, &order, sizeof order) < 0) abort();
    if (kind >= KEYS_NOW && read(channel, &answer, 1) != 1) abort();
    return answer;
}

void type(const char *keys) { give(KEYS, 0, keys); }
void send_signal(int signal) { give(SIGNAL, signal, ""); }
void resize_window(int columns) { give(RESIZE, columns, ""); }
void type_now(const char *keys) { give(KEYS_NOW, 0, keys); }
bool shown(const char *text) { return give(FIND, 0, text); }
void forget_screen(void) { give(FORGET, 0, ""); }

static void take_output(void) {
    ssize_t count;
    while ((count = read(master, screen + screen_length, sizeof screen - screen_length)) > 0) screen_length += count;
}

static bool program_awaits_keys(void) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/stat", program);
    bool keys_are_unread = poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) > 0;
    return is_raw() && !keys_are_unread && strstr(file_text(path), ") S ");
}

static bool carry_out(const struct order *order) {
    take_output();
    const char *found = memmem(screen + seen, screen_length - seen, order->text, strlen(order->text));
    switch (order->kind) {
    case KEYS:
    case KEYS_NOW:
        return write(master, order->text, strlen(order->text)) > 0;
    case SIGNAL:
        return kill(program, order->number) == 0;
    case RESIZE:
        return ioctl(master, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = order->number}) == 0;
    case FIND:
        if (found) seen = found - screen + strlen(order->text);
        return found;
    case FORGET:
        seen = screen_length;
    }
    return true;
}

static int play_user(void) {
    struct order queue[QUEUE], order;
    size_t given = 0, done = 0;
    int status;
    for (time_t last_order = time(NULL); waitpid(program, &status, WNOHANG) == 0;) {
        poll(&(struct pollfd){channel, POLLIN, 0}, 1, 2);
        take_output();
        if (recv(channel, &order, sizeof order, MSG_DONTWAIT) > 0) {
            last_order = time(NULL);
            if (order.kind < KEYS_NOW)
                queue[given++ % QUEUE] = order;
            else
                send(channel, &(bool){carry_out(&order)}, 1, MSG_NOSIGNAL);
        } else if (done < given && program_awaits_keys()) {
            carry_out(&queue[done++ % QUEUE]);
        } else if (time(NULL) > last_order + TIMEOUT_SECONDS) {
            kill(program, SIGKILL);
        }
    }
    if (WIFEXITED(status)) return WEXITSTATUS(status);
    printf("ended by signal %d after %zu orders, having shown:\n%.*s\n", WTERMSIG(status), done,
           (int)screen_length, screen);
    return 1;
}

void start_user(void) {
    int ends[2];
    master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (master < 0 || grantpt(master) || unlockpt(master) || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends)) abort();
    int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
    ioctl(master, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = 80});
    dup2(terminal, STDIN_FILENO);
    close(terminal);
    program = fork();
    channel = ends[program == 0];
    close(ends[program != 0]);
    if (program != 0) exit(play_user());
    close(master);
    setsid();
    ioctl(STDIN_FILENO, TIOCSCTTY, 0);
    dup2(STDIN_FILENO, STDOUT_FILENO);
}
