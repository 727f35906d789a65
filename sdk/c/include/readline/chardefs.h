/* Names and tests for keys. */
#ifndef EDITD_CHARDEFS_H
#define EDITD_CHARDEFS_H

#include <ctype.h>
#include <string.h>

#undef CTRL
#define CTRL(key) ((key) & 0x1f)
#define META(key) ((key) | 0x80)
#define UNCTRL(key) ((key) | 0x40)
#define UNMETA(key) ((key) & ~0x80)
#define CTRL_CHAR(key) ((key) >= 0 && (key) < 0x20)
#define META_CHAR(key) ((key) >= 0x80 && (key) <= 0xff)

#undef TAB
#define TAB '\t'
#undef NEWLINE
#define NEWLINE '\n'
#undef RETURN
#define RETURN '\r'
#undef ESC
#define ESC 0x1b
#undef SPACE
#define SPACE ' '
#undef RUBOUT
#define RUBOUT 0x7f
#undef ABORT_CHAR
#define ABORT_CHAR CTRL('G')

#ifndef whitespace
#define whitespace(key) ((key) == ' ' || (key) == '\t')
#endif
#define _rl_uppercase_p(key) (isupper((unsigned char)(key)) != 0)
#define _rl_lowercase_p(key) (islower((unsigned char)(key)) != 0)
#define _rl_digit_p(key) (isdigit((unsigned char)(key)) != 0)
#define _rl_to_upper(key) toupper((unsigned char)(key))
#define _rl_to_lower(key) tolower((unsigned char)(key))
#define _rl_digit_value(key) ((key) - '0')

#endif
