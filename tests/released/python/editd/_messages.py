"""The messages of protocol version 1, as docs/protocol.md lists them."""

from ._codec import BOOL, BYTES, I32, I64, STRING, U8, U16, U32, U64, Enum, List, Option, Struct, Tuple

VERSION = 1
FRAME_BYTES = 65 << 20
EDITRC_BYTES = 1 << 20
TERMINFO_BYTES = 64 << 10
LIST_ITEMS = 1 << 20

_STRINGS = List(STRING)
_MAYBE_STRING = Option(STRING)

MODE = Enum("Emacs", "Vi")
SIZE = Struct(rows=U16, columns=U16)
CONTROL_CHARS = Struct(
    erase=U8, kill=U8, eof=U8, word_erase=U8, literal_next=U8, reprint=U8, interrupt=U8, quit=U8, suspend=U8
)
TTY_SETTING = Enum(Flag=Struct(name=STRING, on=BOOL), Char=Struct(name=STRING, value=Option(U8)))
STAGE = Enum("Editing", "Pasting", Accepted=U64)
DRAFT = Struct(text=STRING, cursor=U32, cursor_row=U16, vi_command_mode=BOOL, stage=STAGE)

SETTING = Enum(
    Program=STRING,
    Mode=MODE,
    Terminal=Struct(name=STRING, terminfo=BYTES),
    Locale=STRING,
    Color=BOOL,
    Directory=STRING,
    Host=STRING,
    Function=Struct(name=STRING, help=STRING),
)
READ_OPTION = Enum(
    Prompt=STRING,
    RightPrompt=STRING,
    ContinuationPrompt=STRING,
    Text=Struct(text=STRING, cursor=Option(U32)),
    History=STRING,
    Record=None,
    Suggest=None,
    Secret=None,
    Until=Enum("Enter", "WordsComplete", "ClientAgrees"),
    Complete=None,
    Decorate=None,
    Aliases=None,
    TimeoutMs=U64,
    Relay=Struct(
        size=SIZE,
        device=Option(Struct(filesystem=U64, number=U64)),
        chars=Option(CONTROL_CHARS),
        newlines_swapped=BOOL,
    ),
    ReturnUnread=None,
    Unbuffered=None,
    OneKey=None,
    Picker=None,
    Start=Enum("FreshRow", "ThisRow", "Below"),
    Recover=DRAFT,
    OriginalModes=Struct(input=U32, output=U32, control=U32, local=U32, chars=BYTES),
)

QUESTION = Enum(
    Complete=Struct(line=STRING, cursor=U32, words=_STRINGS, word_index=U32, word_start=U32, word=STRING),
    Decorate=Struct(line=STRING, cursor=U32),
    IsComplete=Struct(line=STRING),
    Function=Struct(name=STRING, key=STRING, line=STRING, cursor=U32),
    Alias=Struct(name=STRING),
    ExternalEdit=Struct(line=STRING),
)
COLOR = Option(Enum(Indexed=U8, Rgb=Tuple(U8, U8, U8)))
STYLE = Struct(foreground=COLOR, background=COLOR, bold=BOOL, dim=BOOL, italic=BOOL, underline=BOOL, reverse=BOOL)
OUTCOME = Enum(
    "Normal", "Newline", "EndOfFile", "ArgHack", "Refresh", "Cursor", "Error", "Fatal", "Redisplay", "RefreshBeep"
)
ANSWER = Enum(
    Candidates=Struct(start=Option(U32), candidates=List(Struct(text=STRING, description=_MAYBE_STRING, partial=BOOL))),
    Decoration=Struct(hint=_MAYBE_STRING, spans=List(Struct(start=U32, end=U32, style=STYLE))),
    IsComplete=BOOL,
    Function=Struct(line=STRING, cursor=U32, outcome=OUTCOME),
    Alias=_MAYBE_STRING,
    Edited=_MAYBE_STRING,
    Failed=STRING,
)

_ENTRY_DETAILS = {
    "cwd": _MAYBE_STRING,
    "host": _MAYBE_STRING,
    "terminal": _MAYBE_STRING,
    "exit": Option(I32),
    "duration_ms": Option(U64),
}
NEW_ENTRY = Struct(text=STRING, time_ms=Option(I64), **_ENTRY_DETAILS)
ENTRY = Struct(id=U64, history=STRING, text=STRING, time_ms=I64, **_ENTRY_DETAILS)
FILTER = Enum(
    History=STRING,
    Substring=STRING,
    Containing=STRING,
    Prefix=STRING,
    Fuzzy=STRING,
    ThisTerminal=None,
    Terminal=STRING,
    Directory=STRING,
    Since=I64,
    Before=I64,
    Exit=I32,
    Failed=None,
    Ids=List(U64),
    Exact=STRING,
)
SEARCH_OPTION = Enum(
    Order=Enum("Newest", "Oldest", "Rank"), Fold=None, Limit=U32, Offset=U64, After=BYTES, Recall=STRING
)
HISTORY_REQUEST = Enum(
    Add=Struct(history=STRING, entry=NEW_ENTRY, token=Option(U64)),
    Finish=Struct(token=U64, exit=Option(I32), duration_ms=Option(U64)),
    Search=Struct(filters=List(FILTER), options=List(SEARCH_OPTION)),
    Delete=Struct(filters=List(FILTER), dry_run=BOOL),
    Import=Struct(history=STRING, entries=List(NEW_ENTRY), last=BOOL),
    Watch=_MAYBE_STRING,
    Names=None,
    Stats=Struct(filters=List(FILTER), top=U32, utc_offset_seconds=I32),
    Check=None,
)
HISTORY_REPLY = Enum(
    Done=None,
    Added=Struct(id=U64),
    Skipped=Enum("Blank", "LeadingSpace", "Ignored", "Secret", "Duplicate"),
    Page=Struct(matches=List(Struct(entry=ENTRY, count=U32, matched=List(Tuple(U32, U32)))), next=Option(BYTES)),
    Deleted=Struct(count=U64),
    Imported=Struct(added=U64, already_there=U64, secret=U64, ignored=U64, unusable=U64),
    Names=List(Struct(name=STRING, entries=U64, newest_ms=I64)),
    Stats=Struct(
        entries=U64,
        distinct=U64,
        failed=U64,
        oldest_ms=Option(I64),
        newest_ms=Option(I64),
        top_commands=List(Tuple(STRING, U64)),
        by_hour=List(U64),
        by_weekday=List(U64),
    ),
    Problems=_STRINGS,
)
HISTORY_CHANGE = Enum(
    Added=ENTRY,
    Finished=ENTRY,
    Deleted=Struct(history=STRING, ids=List(U64)),
    Imported=Struct(history=STRING, count=U64),
)

REQUEST = Enum(
    Status=None,
    Stop=None,
    Configure=List(SETTING),
    Source=Struct(file_name=STRING, contents=BYTES),
    Command=_STRINGS,
    GetState=None,
    Read=List(READ_OPTION),
    Input=BYTES,
    Answer=Struct(id=U64, answer=ANSWER),
    Resize=SIZE,
    Pause=None,
    Resume=None,
    Cancel=Struct(erase=BOOL),
    Print=STRING,
    Write=BYTES,
    SetPrompt=STRING,
    SetRightPrompt=STRING,
    SetLine=Struct(text=STRING, cursor=U32),
    Redisplay=None,
    Push=STRING,
    ReadKey=None,
    Step=None,
    LocalHistory=Struct(append=BOOL, entries=_STRINGS),
    Tokenize=Struct(text=STRING, separators=_MAYBE_STRING, cursor=Option(U32)),
    Split=STRING,
    History=HISTORY_REQUEST,
)

ENDING = Enum(
    Line=STRING,
    Words=Struct(line=STRING, words=_STRINGS),
    Key=STRING,
    EndOfFile=None,
    Interrupt=None,
    Quit=None,
    Timeout=None,
    Cancelled=Struct(text=STRING, cursor=U32),
    Dismissed=None,
    HungUp=None,
    Failed=STRING,
)
ERROR_KIND = Enum("Unsupported", "Invalid", "TooLarge", "NeedRelay", "TerminalBusy", "UnknownCommand", "Failed")
EVENT = Enum(
    Error=Struct(kind=ERROR_KIND, message=STRING),
    Warning=STRING,
    Status=Struct(
        pid=U32,
        version=STRING,
        socket=STRING,
        data_dir=_MAYBE_STRING,
        uptime_seconds=U64,
        connections=U32,
        reads=U32,
        problems=_STRINGS,
    ),
    Report=Struct(output=STRING, errors=_STRINGS),
    State=Struct(mode=MODE, editing=BOOL, history_size=Option(U64), history_unique=BOOL),
    Started=Struct(edit=List(TTY_SETTING), execute=List(TTY_SETTING)),
    Output=BYTES,
    WantInput=Struct(stop_after=BYTES),
    Ask=Struct(id=U64, question=QUESTION),
    Withdraw=Struct(id=U64),
    Draft=DRAFT,
    Paused=Enum("Requested", "Suspend", "TerminalTaken", "ExternalEdit"),
    Printed=BOOL,
    Key=STRING,
    Stepped=Struct(line=STRING, cursor=U32),
    Unread=BYTES,
    Finished=ENDING,
    Tokens=Struct(
        status=Enum("Complete", "OpenSingleQuote", "OpenDoubleQuote", "Continued"),
        argv=_STRINGS,
        cursor_word=U32,
        cursor_offset=U32,
    ),
    History=HISTORY_REPLY,
    HistoryChanged=HISTORY_CHANGE,
)
