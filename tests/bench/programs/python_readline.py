"""Reads one line with Python's `readline` module, which edits only when stdout is the terminal too."""

import readline

readline.set_auto_history(False)
print(input("ready> "))
