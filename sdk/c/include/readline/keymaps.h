/* Keymaps: a slot for each byte, which holds a function, a macro or another keymap. */
#ifndef EDITD_KEYMAPS_H
#define EDITD_KEYMAPS_H

#include "chardefs.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef int rl_command_func_t(int count, int key);

#define ISFUNC 0
#define ISKMAP 1
#define ISMACR 2

typedef struct _keymap_entry {
    char type;
    rl_command_func_t *function;
} KEYMAP_ENTRY;

#ifdef EDITD_LIBEDIT_LAYOUTS
#define KEYMAP_SIZE 256
#else
#define KEYMAP_SIZE 257
/* What the keys that lead to a keymap do when none of its own follows. */
#define ANYOTHERKEY 256
#endif

typedef KEYMAP_ENTRY KEYMAP_ENTRY_ARRAY[KEYMAP_SIZE];
typedef KEYMAP_ENTRY *Keymap;

/* They are filled at the first call that concerns keys. */
extern KEYMAP_ENTRY_ARRAY emacs_standard_keymap, emacs_meta_keymap, emacs_ctlx_keymap;
extern KEYMAP_ENTRY_ARRAY vi_insertion_keymap, vi_movement_keymap;

extern Keymap rl_make_bare_keymap(void);
extern Keymap rl_make_keymap(void);
extern Keymap rl_copy_keymap(Keymap keymap);
extern void rl_discard_keymap(Keymap keymap);
extern void rl_free_keymap(Keymap keymap);
extern int rl_empty_keymap(Keymap keymap);
extern Keymap rl_get_keymap(void);
extern void rl_set_keymap(Keymap keymap);
extern void rl_set_keymap_from_edit_mode(void);
extern Keymap rl_get_keymap_by_name(const char *name);
extern char *rl_get_keymap_name(Keymap keymap);
extern int rl_set_keymap_name(const char *name, Keymap keymap);

#ifdef __cplusplus
}
#endif
#endif
