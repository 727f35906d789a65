#!/usr/bin/env python3
"""A SQLite shell: python3 sqlite_shell.py [DATABASE]

Tab completes keywords, tables and columns, and a statement runs when its semicolon is entered. Pygments colours it.
Ctrl-O explains the query being typed. Every shell shares one history, and a script can be piped in.
"""

from __future__ import annotations

import csv
import re
import sqlite3
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

import editd
from editd import Candidate, Invalid

KEYWORDS = """
    add all alter analyze and as asc attach autoincrement avg begin between blob by case cast check coalesce collate
    column commit conflict constraint count create cross default delete desc detach distinct do drop else end except
    exists explain foreign from glob group having if in index inner insert integer intersect into is join key left
    length like limit max min not nothing null offset on or order outer over partition pragma primary real recursive
    references rename replace returning rollback savepoint select set sum table temp text then transaction trigger union
    unique update using vacuum values view virtual when where window with without
""".split()  # noqa: SIM905
COMMANDS = {
    ".help": "list these commands",
    ".mode": "print rows as a `table` or as `csv`",
    ".quit": "leave; Ctrl-D does too",
    ".schema": "show how everything, or one table, was created",
    ".tables": "list the tables and views",
}
COMMENT = re.compile(r"--.*|/\*[\s\S]*?\*/")


def validate(text: str) -> bool | Invalid:
    if text.startswith("."):
        return text.split()[0].rstrip(";") in COMMANDS or Invalid("there is no such command; see .help", cursor=1)
    return not COMMENT.sub("", text).strip() or sqlite3.complete_statement(text)


def statements(text: str) -> Iterator[str]:
    """Splits at the semicolons that end a statement, and not those in a string or a trigger."""
    start = 0
    for semicolon in re.finditer(";", text):
        if sqlite3.complete_statement(text[start : semicolon.end()]):
            yield text[start : semicolon.end()]
            start = semicolon.end()
    if text[start:].strip():
        yield text[start:]


def identifier(name: str) -> str:
    is_plain = name.isidentifier() and name.lower() not in KEYWORDS
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def shown(value: object) -> str:
    """A value on one row, with no character that a terminal would act on."""
    if isinstance(value, bytes):
        return f"x'{value.hex()}'"
    text = "NULL" if value is None else str(value)
    return "".join(repr(each)[1:-1] if unicodedata.category(each) == "Cc" else each for each in text)


def width(text: str) -> int:
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def table(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    cells = [[shown(value) for value in row] for row in [names, *rows]]
    widths = [max(width(row[column]) for row in cells) for column in range(len(names))]
    cells.insert(1, ["-" * each for each in widths])
    for row in cells:
        yield "  ".join(cell + " " * (widths[column] - width(cell)) for column, cell in enumerate(row)).rstrip()


class Shell:
    def __init__(self, path: str) -> None:
        self.database = sqlite3.connect(path, isolation_level=None)
        # Lets Ctrl-C into a long query.
        self.database.set_progress_handler(lambda: 0, 10_000)
        self.columns: dict[str, list[str]] = {}
        self.mode = "table"
        self.editor = editd.Editor(
            history="sqlite",
            completer=self.complete,
            highlighter=editd.pygments_highlighter("sql") if find_spec("pygments") else None,
            validator=validate,
            match="fuzzy",
            indent="  ",
            placeholder="a statement, or .help",
        )
        if self.editor.interactive:
            self.editor.key("^O")(self.explain_query)

    def read_schema(self) -> None:
        """The completer runs on another thread, so it gets a copy and not the connection."""
        names = self.database.execute("select name from sqlite_master where type in ('table', 'view') order by 1")
        self.columns = {name: self.columns_of(name) for (name,) in names.fetchall()}

    def columns_of(self, name: str) -> list[str]:
        try:
            return [column for (column,) in self.database.execute("select name from pragma_table_info(?)", [name])]
        except sqlite3.OperationalError:  # A view whose table is gone.
            return []

    def complete(self, line: str, cursor: int) -> editd.Completions:
        before = re.sub(r"\w+\Z", "", line[:cursor])
        typed = line[len(before) : cursor]
        if before == ".":
            return editd.Completions(0, [Candidate(name, text) for name, text in COMMANDS.items()])
        found = [Candidate(identifier(name), "table") for name in self.columns]
        if not re.search(r"(\b(from|join|into|update|table)|\A\.schema)\s+\Z", before, re.IGNORECASE):
            named = [name for name in self.columns if name.lower() in line.lower()] or list(self.columns)
            owners = {column: name for name in named for column in self.columns[name]}
            found += [Candidate(identifier(column), f"column of {name}") for column, name in owners.items()]
            found += [Candidate(word.upper() if typed.isupper() else word, "keyword") for word in KEYWORDS]
        return editd.Completions(len(before), found)

    def explain_query(self, line: editd.Line) -> None:
        """Shows the plan of the query above the prompt"""
        try:
            for *_, step in self.database.execute("explain query plan " + line.text):
                self.editor.print("plan:", step)
        except (sqlite3.Error, sqlite3.Warning) as error:
            self.editor.print("no plan:", error)

    def run_command(self, name: str, *arguments: str) -> None:
        if name == ".quit":
            raise EOFError
        if name == ".help":
            print(*table(["command", "effect"], list(COMMANDS.items())), sep="\n")
        elif name == ".tables":
            self.read_schema()
            for each in self.columns:
                print(shown(each))
        elif name == ".schema":
            query = "select sql || ';' from sqlite_master where sql not null and tbl_name like ?"
            for (sql,) in self.database.execute(query, arguments[:1] or ["%"]):
                self.editor.print(sql)
        elif name == ".mode" and arguments in [("table",), ("csv",)]:
            self.mode = arguments[0]
        else:
            raise ValueError(f"cannot understand {' '.join([name, *arguments])}; see .help")

    def run_sql(self, text: str) -> None:
        for statement in statements(text):
            cursor = self.database.execute(statement)
            names = [column[0] for column in cursor.description or ()]
            if names and self.mode == "csv":
                csv.writer(sys.stdout, lineterminator="\n").writerows([names, *cursor])
            elif names:
                print(*table(names, cursor.fetchall()), sep="\n")

    def run(self) -> int:
        """A script that had an error ends with status 1."""
        status = 0
        while True:
            try:
                state = "in a transaction" if self.database.in_transaction else None
                text = self.editor.readline("sql> ", continuation_prompt="...> ", toolbar=state)
                if text.startswith("."):
                    self.run_command(*editd.tokenize(text.rstrip(";")).argv)
                else:
                    self.run_sql(text)
                    self.read_schema()
            except EOFError:
                return status
            except KeyboardInterrupt:
                if not self.editor.interactive:
                    return 130
            except (sqlite3.Error, sqlite3.Warning, ValueError, editd.RefusedError) as error:
                print("error:", shown(error), file=sys.stderr)
                status = int(not self.editor.interactive)


def main() -> int:
    if len(sys.argv) > 2 or sys.argv[1:] in (["-h"], ["--help"]):
        print(__doc__, end="")
        return 2 * (len(sys.argv) > 2)
    try:
        shell = Shell(sys.argv[1] if sys.argv[1:] else ":memory:")
        shell.read_schema()
        return shell.run()
    except (sqlite3.Error, editd.Error) as error:
        print("error:", error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
