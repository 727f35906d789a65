"""The programs that tests/tests/python drives on a pseudo-terminal: scenarios.py NAME [--relay]

Each prints its result, or the exception that ended it. A test gives a cue by creating a file in the home folder.
"""

import asyncio
import atexit
import contextlib
import os
import signal
import sys
import threading
import time
from pathlib import Path

import editd
from editd import Candidate, Outcome, Span, Style

PROMPT = "ready> "


def editor(**settings):
    return editd.Editor("demo", relay="--relay" in sys.argv, **settings)


def await_cue(name):
    while not (Path.home() / name).exists():
        time.sleep(0.005)


def on_cue(name, action):
    threading.Thread(target=lambda: (await_cue(name), action()), daemon=True).start()


def outcome(action):
    try:
        return repr(action())
    except editd.Cancelled as cancelled:
        return f"Cancelled {cancelled.text!r} {cancelled.cursor}"
    except BaseException as error:
        return type(error).__name__


def never(*_):
    threading.Event().wait()


def line():
    return editor().readline(PROMPT)


def three_reads():
    each = editor()
    results, open_files = [], set()
    for _ in range(3):
        results.append(outcome(lambda: each.readline(PROMPT)))
        open_files.add(len(os.listdir("/proc/self/fd")))
    assert len(open_files) == 1
    return results


def then_input():
    return editor().readline(PROMPT), input()


def argv():
    return editor().read_argv(PROMPT, continuation_prompt="more> ")


def options():
    return editor().readline(PROMPT, text="é日x", cursor=2, right_prompt="[right]", record=False)


def secret():
    return editor(highlighter=lambda text: 1 / 0, validator=lambda text: 1 / 0).readline(PROMPT, secret=True)


def timeout():
    return editor().readline(PROMPT, timeout=0.05)


def tty():
    return editor(tty=True).readline(PROMPT), sys.stdin.read()


def one_key():
    return editor().read_key()


def picker():
    return editor().pick("sec")


def completer():
    def complete(text, cursor):
        if text.startswith("é"):
            return editd.Completions(2, [f"{text[2:]}/{cursor}/{text.word_start}/{text.word_index} x"])
        if text.words[:1] == ["cat"]:
            return editd.complete_files(text, cursor)
        return [Candidate("select", "read rows"), Candidate("set", "change a setting"), "update"]

    return editor(completer=complete).readline(PROMPT)


def decorated():
    def highlight(text):
        at = text.find("red")
        return [Span(at, at + 3, Style("red", "#010203", bold=True))] if at >= 0 else []

    return editor(highlighter=highlight, hinter=lambda text, cursor: f" <{cursor}>").readline(PROMPT)


def stuck_callbacks():
    return editor(completer=never, highlighter=never, validator=lambda text: True).readline(PROMPT)


def stuck_validator():
    return editor(validator=lambda text: ((Path.home() / "stuck").touch(), never())).readline(PROMPT)


def statement():
    return editor(validator=lambda text: text.endswith(";")).readline(PROMPT)


def functions():
    each = editor()

    @each.key("^O")
    def mark_cursor(edited):
        """Inserts the cursor's index"""
        edited.insert(f"<{edited.cursor}>")

    @each.key("^T")
    def quote_key(edited):
        each.print("which key?")
        edited.insert(f"[{each.read_key()}]")

    @each.key("^G")
    def named_outcome(edited):
        name, edited.text = edited.text, edited.text.lower()
        return Outcome[name]

    assert "mark-cursor" in each.command("bind ^O")
    assert outcome(lambda: each.bind("^B", "no-such-command")) == "RefusedError"
    return each.readline(PROMPT)


def nested():
    each = editor()
    each.key("^O")(lambda edited: edited.insert(editor().readline("inner> ")))
    return each.readline(PROMPT)


def busy_terminal():
    each = editor()
    results = []
    on_cue("second", lambda: (results.append(outcome(line)), each.print("refused")))
    return each.readline(PROMPT), results


def failing():
    def fail(text, *_):
        if "!" in str(text):
            raise ZeroDivisionError

    kind = os.environ["CALLBACK"]
    each = editor(**{} if kind == "function" else {kind: fail})
    each.key("^O")(fail)
    return outcome(lambda: each.readline(PROMPT)), editor().readline("again> ")


def control():
    each = editor(mode="vi", program="mine")
    modes = [each.mode]
    each.mode = "emacs"
    each.command("bind -s ^O 'a macro'")
    each.push("pushed ")
    return [*modes, each.mode], each.source(Path.home() / "extra"), each.readline(PROMPT)


def steered():
    each = editor()
    on_cue("print", lambda: (each.print("news", 1), each.print("\x1b]0;title\x07")))
    on_cue("change", lambda: (each.set_prompt("new> "), each.set_line("é日x", 2), each.bind("^O", "ed-prev-char")))
    on_cue("cancel", each.cancel)
    return each.readline(PROMPT)


def flood():
    each = editor()

    def chatter():
        with contextlib.redirect_stdout(each.output):
            for number in range(2000):
                print("row", number)
        each.cancel(erase=True)

    on_cue("go", chatter)
    return each.readline(PROMPT)


def off_main_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(outcome(line)))
    thread.start()
    thread.join()
    return results


def left_reading():
    thread = threading.Thread(target=line, daemon=True)
    atexit.register(thread.join)
    thread.start()
    await_cue("exit")


def own_handlers():
    import readline  # noqa: F401 (it handles SIGWINCH behind Python's back)

    def caught():
        return [row for row in Path("/proc/self/status").read_text().splitlines() if row.startswith("SigCgt")]

    each = editor()
    earlier = signal.signal(signal.SIGTERM, lambda *_: each.print("handled"))
    before = caught()
    text = each.readline(PROMPT)
    assert caught() == before
    signal.signal(signal.SIGTERM, earlier)
    return text


def forking():
    each = editor()

    @each.key("^O")
    def fork(edited):
        child = os.fork()
        if child == 0:
            os.kill(os.getpid(), signal.SIGTERM)
        edited.insert(str(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])))

    return each.readline(PROMPT)


def outlived():
    calls = []

    def called(name):
        calls.append(name)
        if len(calls) == 1:
            (Path.home() / "asked").touch()
            await_cue("killed")
        return True

    each = editor(validator=lambda text: called("validator"))

    @each.key("^O")
    def shout(edited):
        called("function")
        edited.text = edited.text.upper()
        return Outcome.NEWLINE

    return each.readline(PROMPT), calls


async def unsettled():
    async def validator(text):
        (Path.home() / "stuck").touch()
        await asyncio.Event().wait()

    try:
        await editor(validator=validator).readline_async(PROMPT)
    except KeyboardInterrupt:
        return "interrupted"


async def cancel_and_read():
    each = editor()
    first = asyncio.create_task(each.readline_async("first> "))
    await asyncio.to_thread(await_cue, "cancel")
    first.cancel()
    await asyncio.wait([first])
    return await each.readline_async(PROMPT)


def unnoticed():
    each = editor()
    text = each.readline(PROMPT)
    print(text, outcome(os.wait), flush=True)
    os.close(1)
    await_cue("exit")
    os._exit(0)


def assigned():
    each = editor()
    each.completer = ["assigned"]
    each.validator = lambda text: text.endswith(";")
    each.key("^O")(lambda edited: each.set_line(edited.text + "'x y'") and None)
    return each.read_argv(PROMPT), each.readline("own> ", completer=["once"], validator=None)


def unnamed():
    return editd.Editor().readline(PROMPT)


def forked_logger():
    each = editor()

    def fork():
        if os.fork() == 0:
            print("from the child", each.history.add("child") is not None, file=each.output)
            os._exit(0)
        os.wait()

    on_cue("fork", fork)
    return each.readline(PROMPT)


def redirected():
    each = editor()
    on_cue("print", lambda: print("during"))
    with contextlib.redirect_stdout(each.output):
        print("before")
        answer = input("Sure? ")
        return answer, each.readline(PROMPT)


def captured():
    import logging

    logging.basicConfig(format="log: %(message)s")
    each = editor()

    def chatter():
        print("\x1b[31mred\x1b[m", sys.stdout.isatty())
        logging.warning("careful")
        print("working", end="", flush=True)
        await_cue("more")
        print("... 10%", end="", flush=True)
        print("\rdone")

    on_cue("print", chatter)
    with each.capture_output():
        text = each.readline(PROMPT)
    assert sys.stdout is sys.__stdout__ and logging.root.handlers[0].stream is sys.__stderr__
    return text


def featured():
    """The same as in the other SDKs' tests."""

    def validate(text):
        return editd.Invalid("no digits, please", 0) if text[:1].isdigit() else not text.endswith(":")

    each = editor(placeholder="type here", toolbar="the toolbar", final_prompt="$ ", indent=True, validator=validate)
    on_cue("look", lambda: each.set_toolbar(f"seen {each.line.text} {each.line.cursor}"))
    return each.readline(PROMPT), each.line


def masked():
    return editor().readline(PROMPT, mask=True, validator=lambda text: len(text) > 2 or editd.Invalid("too short"))


def owned_completion():
    each = editor(completer=["my file", "select"], quote=False)
    return [each.readline(f"{match}> ", match=match) for match in ("prefix", "fuzzy")] + [
        each.readline("all> ", completer=["other"], match="all"),
        each.readline("typing> ", completer=["alpha", "also"], complete_while_typing=True),
    ]


def indented():
    each = editor(ignore_space=False)
    return each.readline(PROMPT), each.history.add("  added") is not None


def readline_keys():
    each = editor(keys=os.environ.get("KEYS"))
    each.key("^O")(lambda edited: edited.insert("own"))
    return each.readline(PROMPT)


def two_keys():
    each = editor()
    return each.read_key(), each.readline(PROMPT)


def pygments():
    return editor(highlighter=editd.pygments_highlighter("python")).readline(PROMPT)


def plain():
    each = editor(completer=["select"], validator=lambda text: not text.endswith(","))
    each.key("^O")(never)
    words = each.read_argv(PROMPT, continuation_prompt="more> ")
    return each.backend, words, each.readline("pw: ", secret=True), each.readline("again> ")


def insisting():
    return editor(fallback=False).readline(PROMPT)


def drop_in():
    import cmd
    import code
    import pdb

    class Shell(cmd.Cmd):
        prompt = "cmd> "

        def do_greet(self, name):
            print("hello", name)
            return True

        def complete_greet(self, text, line, start, end):
            return [f"world{start}{end}{len(line)}"]

    editd.install(history="demo")
    answer = input(PROMPT)
    Shell().cmdloop()
    code.interact("", local={"meaning_of_life": 42}, exitmsg="")
    debugger = pdb.Pdb(nosigint=True)
    debugger.run("pass", {"some_variable": "debugged"})
    return answer


async def tasks():
    async def complete(text, cursor):
        await asyncio.sleep(0)
        return ["awaited"]

    async def is_complete(text):
        await asyncio.sleep(0)
        return text.endswith(";")

    each = editor(completer=complete, validator=is_complete)
    first = asyncio.create_task(each.readline_async(PROMPT))
    await asyncio.to_thread(await_cue, "print")
    each.print("from a task")
    second = await first, asyncio.create_task(each.read_argv_async("second> "))
    await asyncio.to_thread(await_cue, "cancel")
    second[1].cancel()
    await asyncio.wait([second[1]])
    try:
        await each.readline_async("third> ")
    except KeyboardInterrupt:
        return second[0], second[1].cancelled()


async def async_line():
    return await editor().readline_async(PROMPT)


def main():
    def state():
        return [signal.getsignal(number) for number in signal.Signals]

    scenario, before = globals()[sys.argv[1]], state()
    is_async = scenario in (tasks, async_line, unsettled, cancel_and_read)
    print(outcome((lambda: asyncio.run(scenario())) if is_async else scenario))
    assert state() == before, "a signal handler was left changed"


if __name__ == "__main__":
    main()
