/* The history list, its files, and `!` expansion. history(3) describes them. */
#ifndef EDITD_HISTORY_H
#define EDITD_HISTORY_H

#include <time.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void *histdata_t;

#ifdef EDITD_LIBEDIT_LAYOUTS
typedef struct _hist_entry {
    const char *line;
    histdata_t data;
} HIST_ENTRY;

typedef struct _hist_state {
    int length;
} HISTORY_STATE;
#else
typedef struct _hist_entry {
    char *line;
    char *timestamp;
    histdata_t data;
} HIST_ENTRY;

typedef struct _hist_state {
    HIST_ENTRY **entries;
    int offset;
    int length;
    int size;
    int flags;
} HISTORY_STATE;
#endif

#define HS_STIFLED 1

/* The list. A number counts from history_base, and an index from 0. */
extern int history_base, history_length, history_offset, history_max_entries, max_input_history;
extern void using_history(void);
#ifdef EDITD_LIBEDIT_LAYOUTS
extern int add_history(const char *line);
#else
extern void add_history(const char *line);
#endif
extern void add_history_time(const char *timestamp);
extern HIST_ENTRY *remove_history(int index);
extern HIST_ENTRY **remove_history_range(int first, int last);
extern HIST_ENTRY *replace_history_entry(int index, const char *line, histdata_t data);
extern void clear_history(void);
extern void stifle_history(int limit);
extern int unstifle_history(void);
extern int history_is_stifled(void);
extern HIST_ENTRY **history_list(void);
extern HIST_ENTRY *history_get(int number);
extern int history_total_bytes(void);
extern HISTORY_STATE *history_get_history_state(void);
extern void history_set_history_state(HISTORY_STATE *state);

/* Entries. */
extern HIST_ENTRY *alloc_history_entry(char *line, char *timestamp);
extern HIST_ENTRY *copy_history_entry(HIST_ENTRY *entry);
extern histdata_t free_history_entry(HIST_ENTRY *entry);
extern time_t history_get_time(HIST_ENTRY *entry);

/* The position in the list. A negative direction goes to older entries. */
extern int where_history(void);
extern int history_set_pos(int index);
extern HIST_ENTRY *current_history(void);
extern HIST_ENTRY *previous_history(void);
extern HIST_ENTRY *next_history(void);
extern int history_search(const char *text, int direction);
extern int history_search_prefix(const char *text, int direction);
extern int history_search_pos(const char *text, int direction, int index);

/* Files. A NULL path is ~/.history, and each result is 0 or an errno. */
extern int history_write_timestamps, history_multiline_entries;
extern int history_lines_read_from_file, history_lines_written_to_file;
extern int read_history(const char *path);
extern int read_history_range(const char *path, int from, int to);
extern int write_history(const char *path);
extern int append_history(int newest, const char *path);
extern int history_truncate_file(const char *path, int lines);

/* Expansion. */
extern char history_expansion_char, history_subst_char, history_comment_char;
extern char *history_word_delimiters, *history_search_delimiter_chars, *history_no_expand_chars;
extern int history_quotes_inhibit_expansion, history_quoting_state;
extern int (*history_inhibit_expansion_function)(char *line, int index);
extern int history_expand(char *line, char **result);
extern char *get_history_event(const char *line, int *index, int quote);
extern char **history_tokenize(const char *line);
extern char *history_arg_extract(int first, int last, const char *line);

#ifdef __cplusplus
}
#endif
#endif
