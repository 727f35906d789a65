"""The messages that this package uses, as docs/protocol-messages.md lists them."""

from typing import Any

from ._codec import BOOL, BYTES, I32, I64, STRING, U8, U32, U64, Enum, List, Option, Struct, Tuple
from ._errors import RefusedError

FRAME_BYTES = 65 << 20
EDITRC_BYTES = 1 << 20
PROMPT_BYTES = 64 << 10
LIST_ITEMS = 1 << 20

_STRINGS = List(STRING)
_MAYBE_STRING = Option(STRING)

MODE = Enum("Emacs", "Vi")
SETTING = Enum(
    Program=STRING,
    Mode=MODE,
    Directory=(5, STRING),
    Function=(7, Struct(name=STRING, help=STRING)),
    Keys=Enum("Libedit", "Readline"),
    RecordIndented=(11, None),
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
    TimeoutMs=(12, U64),
    OneKey=(16, None),
    Picker=None,
    Placeholder=(22, STRING),
    Toolbar=STRING,
    Mask=STRING,
    FinalPrompt=STRING,
    AutoIndent=Struct(unit=STRING, after=STRING),
    CompleteWhileTyping=None,
    Matching=Enum("Prefix", "Fuzzy", "All"),
    NamedKey=(30, None),
)

QUESTION = Enum(
    Complete=Struct(line=STRING, cursor=U32, words=_STRINGS, word_index=U32, word_start=U32, word=STRING),
    Decorate=Struct(line=STRING, cursor=U32),
    IsComplete=Struct(line=STRING),
    Function=Struct(name=STRING, key=STRING, line=STRING, cursor=U32),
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
    Invalid=(9, Struct(message=STRING, cursor=Option(U32))),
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
    Directory=(7, STRING),
    Since=I64,
    Before=I64,
    Exit=I32,
    Ids=(12, List(U64)),
    Exact=STRING,
)
SEARCH_OPTION = Enum(Order=Enum("Newest", "Oldest", "Rank"), Fold=None, Limit=U32, After=(4, BYTES))
HISTORY_REQUEST = Enum(
    Add=Struct(history=STRING, entry=NEW_ENTRY, token=Option(U64)),
    Search=(2, Struct(filters=List(FILTER), options=List(SEARCH_OPTION))),
    Delete=Struct(filters=List(FILTER), dry_run=BOOL),
    Watch=(5, _MAYBE_STRING),
    Names=None,
    Shown=(9, STRING),
)
HISTORY_REPLY = Enum(
    Done=None,
    Added=Struct(id=U64),
    Skipped=Enum("Blank", "LeadingSpace", "Ignored", "Secret", "Duplicate"),
    Page=Struct(matches=List(Struct(entry=ENTRY, count=U32, matched=List(Tuple(U32, U32)))), next=Option(BYTES)),
    Deleted=Struct(count=U64),
    Names=(6, List(Struct(name=STRING, entries=U64, newest_ms=I64))),
)
HISTORY_CHANGE = Enum(
    Added=ENTRY,
    Finished=ENTRY,
    Deleted=Struct(history=STRING, ids=List(U64)),
    Imported=Struct(history=STRING, count=U64),
)

REQUEST = Enum(
    Configure=(2, List(SETTING)),
    Source=Struct(file_name=STRING, contents=BYTES),
    Command=_STRINGS,
    GetState=None,
    Read=List(READ_OPTION),
    Answer=(8, Struct(id=U64, answer=ANSWER)),
    Cancel=(12, Struct(erase=BOOL)),
    Print=STRING,
    Write=BYTES,
    SetPrompt=STRING,
    SetRightPrompt=STRING,
    SetLine=Struct(text=STRING, cursor=U32),
    Push=(19, STRING),
    ReadKey=None,
    Tokenize=(23, Struct(text=STRING, separators=_MAYBE_STRING, cursor=Option(U32))),
    History=(25, HISTORY_REQUEST),
    SetToolbar=(31, STRING),
    GetText=None,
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
CAUSE = Enum(
    Refused=ERROR_KIND,
    NotInstalled=None,
    CannotStart=None,
    CannotConnect=None,
    UnsafeSocket=None,
    NotEditd=None,
    Version=None,
    NotAnswering=None,
    Disconnected=None,
    Terminal=None,
)
TOKEN_STATUS = Enum("Complete", "OpenSingleQuote", "OpenDoubleQuote", "Continued")
EVENT = Enum(
    Error=Struct(kind=ERROR_KIND, message=STRING),
    Warning=STRING,
    Report=(3, Struct(output=STRING, errors=_STRINGS)),
    State=Struct(mode=MODE, editing=BOOL, history_size=Option(U64), history_unique=BOOL),
    Ask=(8, Struct(id=U64, question=QUESTION)),
    Withdraw=Struct(id=U64),
    Printed=(12, BOOL),
    Key=STRING,
    Finished=(16, ENDING),
    Tokens=Struct(status=TOKEN_STATUS, argv=_STRINGS, cursor_word=U32, cursor_offset=U32),
    History=HISTORY_REPLY,
    HistoryChanged=HISTORY_CHANGE,
    Refused=Struct(request=U64, kind=ERROR_KIND, message=STRING),
    Cause=(23, CAUSE),
    Text=Struct(text=STRING, cursor=U32),
)


def encode(request: Any) -> bytes:
    body = REQUEST.encode(request)
    if len(body) > FRAME_BYTES:
        raise RefusedError(f"a message of {len(body)} bytes is over the limit of {FRAME_BYTES}", "TooLarge")
    return bytes(body)
