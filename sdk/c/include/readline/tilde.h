/* `~` and `~user` at the start of a file name. Each result is the caller's to free. */
#ifndef EDITD_TILDE_H
#define EDITD_TILDE_H

#ifdef __cplusplus
extern "C" {
#endif

typedef char *tilde_hook_func_t(char *user);

extern char *tilde_expand(const char *text);
extern char *tilde_expand_word(const char *word);
extern tilde_hook_func_t *tilde_expansion_preexpansion_hook, *tilde_expansion_failure_hook;
extern char **tilde_additional_prefixes, **tilde_additional_suffixes;

#ifdef __cplusplus
}
#endif
#endif
