/* The loop of a read. Rust decides each step with signals blocked, and returns; the step is taken here. So a signal
 * handler or a callback that calls longjmp never leaves Rust code half done. */
#define _GNU_SOURCE
#include <errno.h>
#include <histedit.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

/* These two match src/editor/step.rs, which describes them. */
enum kind { DONE, WAIT, PERFORM, READ, PROMPT, FUNCTION, ALIAS, CHARACTER };

struct step {
    enum kind kind;
    void *function;
    void *data;
    const char *name;
    wchar_t character;
    struct pollfd sources[5];
    int timeout;
    int descriptor;
    size_t wanted;
    size_t taken;
    char bytes[1024];
    const void *text;
    int result;
    int error;
    sigset_t blocked;
    sigset_t program_mask;
};

/* One byte at a time, since whatever follows the line belongs to the next reader. */
static int read_bytes(struct step *step) {
    step->taken = 0;
    for (;;) {
        char *next = step->bytes + step->taken;
        ssize_t count = read(step->descriptor, next, step->wanted > 0);
        if (count <= 0 || ++step->taken == step->wanted || *next == '\n' || *next == '\r') return (int)count;
    }
}

static void take(EditLine *editor, struct step *step) {
    switch (step->kind) {
    case PERFORM:
        if (step->function) ((void (*)(void *))step->function)(step->data);
        break;
    case READ:
        step->result = read_bytes(step);
        break;
    case PROMPT:
        step->text = ((void *(*)(EditLine *))step->function)(editor);
        break;
    case FUNCTION:
        step->result = ((unsigned char (*)(EditLine *, wint_t))step->function)(editor, (wint_t)step->character);
        break;
    case ALIAS:
        step->text = ((const char *(*)(void *, const char *))step->function)(step->data, step->name);
        break;
    case CHARACTER:
        step->result = ((el_rfunc_t)step->function)(editor, &step->character);
        break;
    case DONE:
    case WAIT:
        break;
    }
    step->error = errno;
}

void editd_drive(EditLine *editor, struct step *step, void (*decide)(struct step *, void *), void *call) {
    pthread_sigmask(SIG_BLOCK, &step->blocked, &step->program_mask);
    for (decide(step, call); step->kind != DONE; decide(step, call)) {
        if (step->kind == WAIT) {
            /* Signals stay blocked: one of the sources shows that they are pending. */
            poll(step->sources, sizeof step->sources / sizeof *step->sources, step->timeout);
            continue;
        }
        pthread_sigmask(SIG_SETMASK, &step->program_mask, NULL);
        take(editor, step);
        pthread_sigmask(SIG_BLOCK, &step->blocked, &step->program_mask);
    }
    pthread_sigmask(SIG_SETMASK, &step->program_mask, NULL);
}
