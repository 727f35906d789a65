/* readline's interface as libedit.so.2 has it, with libedit's layouts. Link with -ledit. */
#ifndef EDITD_EDITLINE_READLINE_H
#define EDITD_EDITLINE_READLINE_H

#define EDITD_LIBEDIT_LAYOUTS 1
#include "../readline/history.h"
#include "../readline/readline.h"

#endif
