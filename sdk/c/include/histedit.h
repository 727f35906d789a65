/* editd's editline(3) interface: line editing, history lists and word splitting.
 * Constants and layouts are those of libedit.so.2, so a program built for either library runs on both.
 *
 * Most functions have a wide twin, with a `w` in its name, that takes wchar_t in place of char. */
#ifndef _HISTEDIT_H_
#define _HISTEDIT_H_

#include <stdio.h>
#include <sys/types.h>
#include <wchar.h>
#include <wctype.h>

#define LIBEDIT_MAJOR 2
#define LIBEDIT_MINOR 11

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Editors ---- */

typedef struct editline EditLine;

/* A line runs from `buffer` up to, and not including, `lastchar`. */
typedef struct lineinfo {
    const char *buffer;
    const char *cursor;
    const char *lastchar;
} LineInfo;

typedef struct lineinfow {
    const wchar_t *buffer;
    const wchar_t *cursor;
    const wchar_t *lastchar;
} LineInfoW;

/* `program` selects editrc's `program:` lines and names the shared history. */
EditLine *el_init(const char *program, FILE *input, FILE *output, FILE *errors);
EditLine *el_init_fd(const char *program, FILE *input, FILE *output, FILE *errors, int input_fd, int output_fd,
                     int errors_fd);
void el_end(EditLine *editor);
/* Gives the terminal its own modes back, and empties the line. */
void el_reset(EditLine *editor);
/* Takes note of the window's size. */
void el_resize(EditLine *editor);
void el_beep(EditLine *editor);

/* A line with its newline, valid until the next call. NULL at the end of input, when `count` is 0, or after an error,
 * when it is -1. */
const char *el_gets(EditLine *editor, int *count);
const wchar_t *el_wgets(EditLine *editor, int *count);
/* 1 for a character, 0 at the end of input, -1 for an error. */
int el_getc(EditLine *editor, char *character);
int el_wgetc(EditLine *editor, wchar_t *character);
/* Queues text as if it were typed. */
void el_push(EditLine *editor, const char *text);
void el_wpush(EditLine *editor, const wchar_t *text);

/* Runs one editrc command: 0 when it worked, 1 when it failed, -1 when there is no such command. */
int el_parse(EditLine *editor, int count, const char **words);
int el_wparse(EditLine *editor, int count, const wchar_t **words);
/* Runs an editrc file; for NULL, $EDITRC or else ~/.editrc. */
int el_source(EditLine *editor, const char *path);

/* Both return 0, or -1 on failure. Beside each operation are el_set's arguments; el_get takes pointers to the same. */
int el_set(EditLine *editor, int operation, ...);
int el_wset(EditLine *editor, int operation, ...);
int el_get(EditLine *editor, int operation, ...);
int el_wget(EditLine *editor, int operation, ...);

#define EL_PROMPT 0       /* char *(*)(EditLine *) */
#define EL_TERMINAL 1     /* const char *type, never wide; NULL for $TERM */
#define EL_EDITOR 2       /* "emacs" or "vi" */
#define EL_SIGNAL 3       /* int */
#define EL_BIND 4         /* set only: the command's words, then NULL */
#define EL_TELLTC 5       /* likewise */
#define EL_SETTC 6        /* likewise */
#define EL_ECHOTC 7       /* likewise */
#define EL_SETTY 8        /* likewise */
#define EL_ADDFN 9        /* set only: name, help, unsigned char (*)(EditLine *, int key) */
#define EL_HIST 10        /* set only: history or a function like it, and its list */
#define EL_EDITMODE 11    /* int */
#define EL_RPROMPT 12     /* as EL_PROMPT */
#define EL_GETCFN 13      /* el_rfunc_t */
#define EL_CLIENTDATA 14  /* void * */
#define EL_UNBUFFERED 15  /* int */
#define EL_PREP_TERM 16   /* set only: int */
#define EL_GETTC 17       /* get only: const char *name, then int * or const char ** */
#define EL_GETFP 18       /* get only: int 0, 1 or 2, then FILE ** */
#define EL_SETFP 19       /* set only: int 0, 1 or 2, then FILE * */
#define EL_REFRESH 20     /* set only: nothing */
#define EL_PROMPT_ESC 21  /* as EL_PROMPT, then the character that brackets escape sequences */
#define EL_RPROMPT_ESC 22 /* likewise */
#define EL_RESIZE 23      /* set only: void (*)(EditLine *, void *data), data; told when the line's buffer moves */
#define EL_ALIAS_TEXT 24  /* set only: const char *(*)(void *data, const char *name), data */
#define EL_SAFEREAD 25    /* int */
#define EL_WORDCHARS 26   /* const char *: what belongs to a word besides letters and digits */
#define EL_GETENV 27      /* char *(*)(const char *name) */

/* A source of characters, with el_wgetc's results. */
typedef int (*el_rfunc_t)(EditLine *editor, wchar_t *character);
#define EL_BUILTIN_GETCFN (NULL)

/* ---- For functions added with EL_ADDFN ---- */

#define CC_NORM 0         /* go on */
#define CC_NEWLINE 1      /* accept the line */
#define CC_EOF 2          /* end the read as the end of input */
#define CC_ARGHACK 3      /* keep the count for the next command */
#define CC_REFRESH 4      /* the line changed */
#define CC_CURSOR 5       /* the cursor moved */
#define CC_ERROR 6        /* ring the bell */
#define CC_FATAL 7        /* empty the line and start again */
#define CC_REDISPLAY 8    /* draw the prompt anew, below what the function printed */
#define CC_REFRESH_BEEP 9 /* the line changed; ring the bell */

const LineInfo *el_line(EditLine *editor);
const LineInfoW *el_wline(EditLine *editor);
/* Moves the cursor by so many characters, and returns its position. */
int el_cursor(EditLine *editor, int count);
/* These four fail with -1 for empty text. */
int el_insertstr(EditLine *editor, const char *text);
int el_winsertstr(EditLine *editor, const wchar_t *text);
int el_replacestr(EditLine *editor, const char *line);
int el_wreplacestr(EditLine *editor, const wchar_t *line);
/* Deletes characters before the cursor. */
void el_deletestr(EditLine *editor, int count);
#define el_wdeletestr el_deletestr
/* Deletes from `start` up to `end`, which must be inside the line, and returns how many characters went. */
int el_deletestr1(EditLine *editor, int start, int end);
/* A ready-made function that completes file names. */
unsigned char _el_fn_complete(EditLine *editor, int key);
unsigned char _el_fn_sh_complete(EditLine *editor, int key);

/* ---- History lists ---- */

typedef struct history History;
typedef struct historyW HistoryW;

/* An entry; or, after a failure, the error's number and text. */
typedef struct HistEvent {
    int num;
    const char *str;
} HistEvent;

typedef struct histeventW {
    int num;
    const wchar_t *str;
} HistEventW;

History *history_init(void);
HistoryW *history_winit(void);
void history_end(History *list);
void history_wend(HistoryW *list);
/* -1 on failure. */
int history(History *list, HistEvent *event, int operation, ...);
int history_w(HistoryW *list, HistEventW *event, int operation, ...);

#define H_FUNC 0         /* void *data, then first, next, last, prev, curr, set, clear, enter, add and del */
#define H_SETSIZE 1      /* int; a new list keeps no entries until this is called */
#define H_GETSIZE 2      /* the number of entries, in `num` */
#define H_FIRST 3        /* the newest */
#define H_LAST 4         /* the oldest */
#define H_PREV 5         /* one newer */
#define H_NEXT 6         /* one older */
#define H_SET 7          /* int number */
#define H_CURR 8         /* the current entry */
#define H_ADD 9          /* text, to join to the current entry */
#define H_ENTER 10       /* text, as a new entry */
#define H_APPEND 11      /* text, to join to the entry that H_ENTER made last */
#define H_END 12         /* as history_end */
#define H_NEXT_STR 13    /* a prefix, sought towards newer entries */
#define H_PREV_STR 14    /* a prefix, sought towards older entries */
#define H_NEXT_EVENT 15  /* int number, sought towards older entries */
#define H_PREV_EVENT 16  /* int number, sought towards newer entries */
#define H_LOAD 17        /* const char *path, never wide */
#define H_SAVE 18        /* likewise */
#define H_CLEAR 19       /* empties the list */
#define H_SETUNIQUE 20   /* int; when set, an entry equal to the newest is left out */
#define H_GETUNIQUE 21   /* that setting, in `num` */
#define H_DEL 22         /* int number; the caller frees `str` */
#define H_NEXT_EVDATA 23 /* int number, void **data */
#define H_DELDATA 24     /* int position from the oldest, void **data; the caller frees `str` */
#define H_REPLACE 25     /* text, void *data, for the current entry */
#define H_SAVE_FP 26     /* FILE * */
#define H_NSAVE_FP 27    /* size_t count, FILE * */

/* ---- Splitting lines into words ---- */

typedef struct tokenizer Tokenizer;
typedef struct tokenizerW TokenizerW;

/* NULL stands for space, tab and newline. */
Tokenizer *tok_init(const char *separators);
TokenizerW *tok_winit(const wchar_t *separators);
void tok_end(Tokenizer *tokenizer);
void tok_wend(TokenizerW *tokenizer);
/* Words add up from call to call until this is called. */
void tok_reset(Tokenizer *tokenizer);
void tok_wreset(TokenizerW *tokenizer);
/* 0 for a whole line. Another line is needed after 1 (open single quote), 2 (open double quote) or 3 (backslash). */
int tok_line(Tokenizer *tokenizer, const LineInfo *line, int *count, const char ***words, int *cursor_word,
             int *cursor_offset);
int tok_wline(TokenizerW *tokenizer, const LineInfoW *line, int *count, const wchar_t ***words, int *cursor_word,
              int *cursor_offset);
int tok_str(Tokenizer *tokenizer, const char *text, int *count, const char ***words);
int tok_wstr(TokenizerW *tokenizer, const wchar_t *text, int *count, const wchar_t ***words);

#ifdef __cplusplus
}
#endif

#endif
