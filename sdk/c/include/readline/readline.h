/* GNU readline's interface, served by the editd daemon. readline(3) and the Readline manual describe it, and editd's
 * docs/c.md has what differs. */
#ifndef EDITD_READLINE_H
#define EDITD_READLINE_H

#include <stdio.h>

#include "keymaps.h"
#include "tilde.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifdef EDITD_LIBEDIT_LAYOUTS
#define RL_VERSION_MAJOR 4
#else
#define RL_VERSION_MAJOR 8
#endif
#define RL_VERSION_MINOR 2
#define RL_READLINE_VERSION (RL_VERSION_MAJOR * 256 + RL_VERSION_MINOR)

typedef char *rl_compentry_func_t(const char *text, int state);
typedef char **rl_completion_func_t(const char *text, int start, int end);
typedef char *rl_quote_func_t(char *name, int extent, char *quote);
typedef char *rl_dequote_func_t(char *name, int quote);
typedef int rl_compignore_func_t(char **matches);
typedef void rl_compdisp_func_t(char **matches, int count, int widest);
typedef int rl_hook_func_t(void);
typedef int rl_ivoidfunc_t(void);
typedef int rl_getc_func_t(FILE *stream);
typedef int rl_linebuf_func_t(char *line, int index);
typedef int rl_intfunc_t(int);
typedef int rl_icpfunc_t(char *);
typedef int rl_icppfunc_t(char **);
typedef void rl_voidfunc_t(void);
typedef void rl_vintfunc_t(int);
typedef void rl_vcpfunc_t(char *);
typedef void rl_vcppfunc_t(char **);
typedef char *rl_cpvfunc_t(void);

/* Reading a line. The line is the caller's to free, and NULL is the end of input. */
extern char *readline(const char *prompt);
extern int rl_initialize(void);
extern void rl_callback_handler_install(const char *prompt, rl_vcpfunc_t *handler);
extern void rl_callback_read_char(void);
extern void rl_callback_handler_remove(void);
extern void rl_callback_sigcleanup(void);
extern rl_vcpfunc_t *rl_linefunc;
extern const char *rl_library_version, *rl_readline_name, *rl_terminal_name;
extern int rl_readline_version, rl_gnu_readline_p;
extern FILE *rl_instream, *rl_outstream;
extern rl_hook_func_t *rl_startup_hook, *rl_pre_input_hook;
extern int rl_done, rl_eof_found, rl_num_chars_to_read, rl_erase_empty_line, rl_editing_mode, rl_insert_mode;

extern unsigned long rl_readline_state;
#define RL_SETSTATE(bits) (rl_readline_state |= (bits))
#define RL_UNSETSTATE(bits) (rl_readline_state &= ~(unsigned long)(bits))
#define RL_ISSTATE(bits) (rl_readline_state & (bits))
#define RL_STATE_NONE 0
#define RL_STATE_INITIALIZING (1UL << 0)
#define RL_STATE_INITIALIZED (1UL << 1)
#define RL_STATE_TERMPREPPED (1UL << 2)
#define RL_STATE_READCMD (1UL << 3)
#define RL_STATE_METANEXT (1UL << 4)
#define RL_STATE_DISPATCHING (1UL << 5)
#define RL_STATE_MOREINPUT (1UL << 6)
#define RL_STATE_ISEARCH (1UL << 7)
#define RL_STATE_NSEARCH (1UL << 8)
#define RL_STATE_SEARCH (1UL << 9)
#define RL_STATE_NUMERICARG (1UL << 10)
#define RL_STATE_MACROINPUT (1UL << 11)
#define RL_STATE_MACRODEF (1UL << 12)
#define RL_STATE_OVERWRITE (1UL << 13)
#define RL_STATE_COMPLETING (1UL << 14)
#define RL_STATE_SIGHANDLER (1UL << 15)
#define RL_STATE_UNDOING (1UL << 16)
#define RL_STATE_INPUTPENDING (1UL << 17)
#define RL_STATE_TTYCSAVED (1UL << 18)
#define RL_STATE_CALLBACK (1UL << 19)
#define RL_STATE_VIMOTION (1UL << 20)
#define RL_STATE_MULTIKEY (1UL << 21)
#define RL_STATE_VICMDONCE (1UL << 22)
#define RL_STATE_CHARSEARCH (1UL << 23)
#define RL_STATE_REDISPLAYING (1UL << 24)
#define RL_STATE_DONE (1UL << 25)
#define RL_STATE_TIMEOUT (1UL << 26)
#define RL_STATE_EOF (1UL << 27)

struct readline_state {
    int point, end, mark, buflen;
    char *buffer;
    unsigned long rlstate;
    void *reserved[24];
};
extern int rl_save_state(struct readline_state *state);
extern int rl_restore_state(struct readline_state *state);

/* The line. */
extern char *rl_line_buffer;
extern int rl_line_buffer_len, rl_point, rl_end, rl_mark;
extern void rl_extend_line_buffer(int length);
extern void rl_replace_line(const char *text, int clears_undo);
extern int rl_insert_text(const char *text);
extern int rl_delete_text(int from, int to);
extern int rl_kill_text(int from, int to);
extern char *rl_copy_text(int from, int to);
extern void rl_activate_mark(void);
extern void rl_deactivate_mark(void);
extern void rl_keep_mark_active(void);
extern int rl_mark_active_p(void);

/* Undo. */
enum undo_code { UNDO_DELETE, UNDO_INSERT, UNDO_BEGIN, UNDO_END };
typedef struct undo_list UNDO_LIST;
extern UNDO_LIST *rl_undo_list;
extern int rl_begin_undo_group(void);
extern int rl_end_undo_group(void);
extern void rl_add_undo(enum undo_code kind, int from, int to, char *text);
extern int rl_modifying(int from, int to);
extern int rl_do_undo(void);
extern void rl_free_undo_list(void);

/* The prompt and the screen. */
#define RL_PROMPT_START_IGNORE '\001'
#define RL_PROMPT_END_IGNORE '\002'
extern char *rl_prompt, *rl_display_prompt;
extern int rl_already_prompted, rl_visible_prompt_length, rl_blink_matching_paren;
extern rl_voidfunc_t *rl_redisplay_function;
extern int rl_set_prompt(const char *prompt);
extern int rl_expand_prompt(char *prompt);
extern void rl_save_prompt(void);
extern void rl_restore_prompt(void);
extern int rl_message(const char *format, ...);
extern int rl_clear_message(void);
extern void rl_redisplay(void);
extern int rl_forced_update_display(void);
extern int rl_on_new_line(void);
extern int rl_on_new_line_with_prompt(void);
extern int rl_reset_line_state(void);
extern int rl_clear_visible_line(void);
extern int rl_crlf(void);
extern int rl_ding(void);
extern int rl_show_char(int character);
extern int rl_set_paren_blink_timeout(int microseconds);

/* Input. */
#define READERR (-2)
extern rl_getc_func_t *rl_getc_function;
extern rl_hook_func_t *rl_event_hook, *rl_signal_event_hook, *rl_timeout_event_hook, *rl_input_available_hook;
extern int rl_pending_input;
extern int rl_read_key(void);
extern int rl_getc(FILE *stream);
extern int rl_stuff_char(int key);
extern int rl_execute_next(int key);
extern int rl_clear_pending_input(void);
extern void rl_push_macro_input(char *keys);
extern int rl_set_keyboard_input_timeout(int microseconds);
extern int rl_set_timeout(unsigned seconds, unsigned microseconds);
extern int rl_timeout_remaining(unsigned *seconds, unsigned *microseconds);
#define rl_clear_timeout() rl_set_timeout(0, 0)

/* The terminal. */
extern rl_vintfunc_t *rl_prep_term_function;
extern rl_voidfunc_t *rl_deprep_term_function;
extern int rl_prefer_env_winsize, rl_change_environment;
extern void rl_prep_terminal(int eight_bits);
extern void rl_deprep_terminal(void);
extern int rl_reset_terminal(const char *name);
extern char *rl_get_termcap(const char *name);
extern int rl_tty_set_echoing(int on);
extern void rl_resize_terminal(void);
extern void rl_reset_screen_size(void);
extern void rl_set_screen_size(int rows, int columns);
extern void rl_get_screen_size(int *rows, int *columns);

/* Signals. */
extern int rl_catch_signals, rl_catch_sigwinch, rl_persistent_signal_handlers;
extern int rl_set_signals(void);
extern int rl_clear_signals(void);
extern int rl_pending_signal(void);
extern void rl_check_signals(void);
extern void rl_echo_signal_char(int signal);
extern void rl_free_line_state(void);
extern void rl_cleanup_after_signal(void);
extern void rl_reset_after_signal(void);

/* What a function that is bound to a key can look at. */
extern int rl_dispatching, rl_explicit_arg, rl_numeric_arg, rl_arg_sign, rl_executing_key, rl_key_sequence_length;
extern char *rl_executing_keyseq, *rl_executing_macro;
extern Keymap rl_executing_keymap, rl_binding_keymap;
extern rl_command_func_t *rl_last_func;
extern int rl_discard_argument(void);

/* Binding keys. */
extern int rl_add_defun(const char *name, rl_command_func_t *function, int key);
extern int rl_bind_key(int key, rl_command_func_t *function);
extern int rl_bind_key_in_map(int key, rl_command_func_t *function, Keymap keymap);
extern int rl_bind_key_if_unbound(int key, rl_command_func_t *function);
extern int rl_bind_key_if_unbound_in_map(int key, rl_command_func_t *function, Keymap keymap);
extern int rl_bind_keyseq(const char *keys, rl_command_func_t *function);
extern int rl_bind_keyseq_in_map(const char *keys, rl_command_func_t *function, Keymap keymap);
extern int rl_bind_keyseq_if_unbound(const char *keys, rl_command_func_t *function);
extern int rl_bind_keyseq_if_unbound_in_map(const char *keys, rl_command_func_t *function, Keymap keymap);
extern int rl_set_key(const char *keys, rl_command_func_t *function, Keymap keymap);
extern int rl_generic_bind(int type, const char *keys, char *value, Keymap keymap);
extern int rl_macro_bind(const char *keys, const char *text, Keymap keymap);
extern int rl_unbind_key(int key);
extern int rl_unbind_key_in_map(int key, Keymap keymap);
extern int rl_unbind_function_in_map(rl_command_func_t *function, Keymap keymap);
extern int rl_unbind_command_in_map(const char *name, Keymap keymap);
extern void rl_tty_set_default_bindings(Keymap keymap);
extern void rl_tty_unset_default_bindings(Keymap keymap);
extern int rl_parse_and_bind(char *line);
extern int rl_read_init_file(const char *path);
extern int rl_variable_bind(const char *name, const char *value);
extern char *rl_variable_value(const char *name);

/* Names and bindings. */
extern void rl_initialize_funmap(void);
extern int rl_add_funmap_entry(const char *name, rl_command_func_t *function);
extern rl_command_func_t *rl_named_function(const char *name);
extern const char **rl_funmap_names(void);
extern rl_command_func_t *rl_function_of_keyseq(const char *keys, Keymap keymap, int *type);
extern rl_command_func_t *rl_function_of_keyseq_len(const char *keys, size_t length, Keymap keymap, int *type);
extern int rl_trim_arg_from_keyseq(const char *keys, size_t length, Keymap keymap);
extern char **rl_invoking_keyseqs(rl_command_func_t *function);
extern char **rl_invoking_keyseqs_in_map(rl_command_func_t *function, Keymap keymap);
extern int rl_translate_keyseq(const char *text, char *keys, int *length);
extern char *rl_untranslate_keyseq(int key);
extern void rl_list_funmap_names(void);
extern void rl_function_dumper(int as_inputrc);
extern void rl_macro_dumper(int as_inputrc);
extern void rl_variable_dumper(int as_inputrc);

/* Completion. */
#define NO_MATCH 0
#define SINGLE_MATCH 1
#define MULT_MATCH 2
extern int rl_complete_internal(int what_to_do);
extern int rl_completion_mode(rl_command_func_t *function);
extern char **rl_completion_matches(const char *text, rl_compentry_func_t *generator);
extern rl_compentry_func_t rl_filename_completion_function, rl_username_completion_function;
extern void rl_display_match_list(char **matches, int count, int widest);
extern rl_completion_func_t *rl_attempted_completion_function;
extern rl_compentry_func_t *rl_completion_entry_function, *rl_menu_completion_entry_function;
extern rl_compignore_func_t *rl_ignore_some_completions_function;
extern rl_compdisp_func_t *rl_completion_display_matches_hook;
extern rl_cpvfunc_t *rl_completion_word_break_hook;
extern rl_linebuf_func_t *rl_char_is_quoted_p;
extern rl_quote_func_t *rl_filename_quoting_function;
extern rl_dequote_func_t *rl_filename_dequoting_function, *rl_filename_rewrite_hook;
extern rl_icppfunc_t *rl_directory_completion_hook, *rl_directory_rewrite_hook, *rl_filename_stat_hook;
extern const char *rl_basic_word_break_characters, *rl_completer_word_break_characters, *rl_special_prefixes;
extern const char *rl_basic_quote_characters, *rl_completer_quote_characters, *rl_filename_quote_characters;
extern int rl_attempted_completion_over, rl_completion_type, rl_completion_invoking_key, rl_inhibit_completion;
extern int rl_completion_append_character, rl_completion_suppress_append, rl_completion_mark_symlink_dirs;
extern int rl_completion_quote_character, rl_completion_found_quote, rl_completion_suppress_quote;
extern int rl_filename_completion_desired, rl_filename_quoting_desired, rl_complete_with_tilde_expansion;
extern int rl_completion_query_items, rl_ignore_completion_duplicates, rl_sort_completion_matches, rl_visible_stats;

extern void rl_clear_history(void);
extern void rl_free(void *memory);
extern int rl_alphabetic(int character);

/* The commands. */
extern rl_command_func_t rl_abort, rl_arrow_keys, rl_backward, rl_backward_byte, rl_backward_char;
extern rl_command_func_t rl_backward_char_search, rl_backward_kill_line, rl_backward_kill_word;
extern rl_command_func_t rl_backward_menu_complete, rl_backward_word, rl_beg_of_line, rl_beginning_of_history;
extern rl_command_func_t rl_bracketed_paste_begin, rl_call_last_kbd_macro, rl_capitalize_word, rl_char_search;
extern rl_command_func_t rl_clear_display, rl_clear_screen, rl_complete, rl_copy_backward_word, rl_copy_forward_word;
extern rl_command_func_t rl_copy_region_to_kill, rl_delete, rl_delete_horizontal_space, rl_delete_or_show_completions;
extern rl_command_func_t rl_digit_argument, rl_do_lowercase_version, rl_downcase_word, rl_dump_functions;
extern rl_command_func_t rl_dump_macros, rl_dump_variables, rl_emacs_editing_mode, rl_end_kbd_macro, rl_end_of_history;
extern rl_command_func_t rl_end_of_line, rl_exchange_point_and_mark, rl_fetch_history, rl_forward, rl_forward_byte;
extern rl_command_func_t rl_forward_char, rl_forward_search_history, rl_forward_word, rl_get_next_history;
extern rl_command_func_t rl_get_previous_history, rl_history_search_backward, rl_history_search_forward;
extern rl_command_func_t rl_history_substr_search_backward, rl_history_substr_search_forward, rl_insert;
extern rl_command_func_t rl_insert_close, rl_insert_comment, rl_insert_completions, rl_kill_full_line, rl_kill_line;
extern rl_command_func_t rl_kill_region, rl_kill_word, rl_menu_complete, rl_newline, rl_next_screen_line;
extern rl_command_func_t rl_noninc_forward_search, rl_noninc_forward_search_again, rl_noninc_reverse_search;
extern rl_command_func_t rl_noninc_reverse_search_again, rl_old_menu_complete, rl_operate_and_get_next;
extern rl_command_func_t rl_overwrite_mode, rl_possible_completions, rl_previous_screen_line, rl_print_last_kbd_macro;
extern rl_command_func_t rl_quoted_insert, rl_re_read_init_file, rl_refresh_line, rl_reverse_search_history;
extern rl_command_func_t rl_revert_line, rl_rubout, rl_rubout_or_delete, rl_set_mark, rl_skip_csi_sequence;
extern rl_command_func_t rl_start_kbd_macro, rl_tab_insert, rl_tilde_expand, rl_transpose_chars, rl_transpose_words;
extern rl_command_func_t rl_tty_status, rl_undo_command, rl_universal_argument, rl_unix_filename_rubout;
extern rl_command_func_t rl_unix_line_discard, rl_unix_word_rubout, rl_upcase_word, rl_vi_append_eol;
extern rl_command_func_t rl_vi_append_mode, rl_vi_arg_digit, rl_vi_bWord, rl_vi_back_to_indent, rl_vi_bword;
extern rl_command_func_t rl_vi_change_case, rl_vi_change_char, rl_vi_change_to, rl_vi_char_search, rl_vi_column;
extern rl_command_func_t rl_vi_complete, rl_vi_delete, rl_vi_delete_to, rl_vi_eWord, rl_vi_editing_mode;
extern rl_command_func_t rl_vi_end_word, rl_vi_eof_maybe, rl_vi_eword, rl_vi_fWord, rl_vi_fetch_history;
extern rl_command_func_t rl_vi_first_print, rl_vi_fword, rl_vi_goto_mark, rl_vi_insert_beg, rl_vi_insert_mode;
extern rl_command_func_t rl_vi_insertion_mode, rl_vi_match, rl_vi_movement_mode, rl_vi_next_word, rl_vi_overstrike;
extern rl_command_func_t rl_vi_overstrike_delete, rl_vi_prev_word, rl_vi_put, rl_vi_redo, rl_vi_replace, rl_vi_rubout;
extern rl_command_func_t rl_vi_search, rl_vi_search_again, rl_vi_set_mark, rl_vi_subst, rl_vi_tilde_expand, rl_vi_undo;
extern rl_command_func_t rl_vi_unix_word_rubout, rl_vi_yank_arg, rl_vi_yank_pop, rl_vi_yank_to, rl_yank;
extern rl_command_func_t rl_yank_last_arg, rl_yank_nth_arg, rl_yank_pop;

#ifdef __cplusplus
}
#endif
#endif
