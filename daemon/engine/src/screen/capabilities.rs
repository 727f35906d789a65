//! The terminal capabilities that are known, under their termcap names.

use termini::{BoolCapability as Bool, StringCapability as Text};

/// Declares the enum and its table together, so that a variant is its row's index.
macro_rules! strings {
    ($($variant:ident $name:literal $source:ident $ansi:literal $meaning:literal,)*) => {
        /// A string that the terminal understands or sends.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Capability { $($variant,)* }

        pub const STRINGS: [StringEntry; [$($name),*].len()] = [$(StringEntry {
            capability: Capability::$variant,
            name: $name,
            source: Text::$source,
            ansi: $ansi,
            meaning: $meaning,
        },)*];
    };
}

pub struct StringEntry {
    pub capability: Capability,
    pub name: &'static str,
    pub source: Text,
    /// The value for a terminal that has no usable terminfo entry.
    pub ansi: &'static str,
    pub meaning: &'static str,
}

strings! {
    Bell "bl" Bell "\x07" "ring the bell",
    Flash "vb" FlashScreen "" "flash the screen",
    Clear "cl" ClearScreen "\x1b[H\x1b[2J" "clear the screen",
    EraseBelow "cd" ClearEOS "\x1b[J" "erase to the end of the screen",
    EraseRight "ce" ClearEOL "\x1b[K" "erase to the end of the row",
    Home "ho" CursorHome "\x1b[H" "go to the top left",
    Column "ch" ColumnAddress "\x1b[%i%p1%dG" "go to a column",
    Address "cm" CursorAddress "\x1b[%i%p1%d;%p2%dH" "go to a row and column",
    Up "up" CursorUp "\x1b[A" "go up",
    Left "le" CursorLeft "\x08" "go left",
    Right "nd" CursorRight "\x1b[C" "go right",
    UpBy "UP" ParmUpCursor "\x1b[%p1%dA" "go up some rows",
    DownBy "DO" ParmDownCursor "\x1b[%p1%dB" "go down some rows",
    LeftBy "LE" ParmLeftCursor "\x1b[%p1%dD" "go left some columns",
    RightBy "RI" ParmRightCursor "\x1b[%p1%dC" "go right some columns",
    Save "sc" SaveCursor "\x1b7" "remember the cursor's place",
    Restore "rc" RestoreCursor "\x1b8" "go to the remembered place",
    InsertRow "al" InsertLine "\x1b[L" "insert a row",
    DeleteRow "dl" DeleteLine "\x1b[M" "delete a row",
    InsertOne "ic" InsertCharacter "" "insert a character",
    InsertSome "IC" ParmInsertCharacters "\x1b[%p1%d@" "insert some characters",
    InsertPadding "ip" InsertPadding "" "follows an inserted character",
    InsertOn "im" EnterInsertMode "\x1b[4h" "insert mode on",
    InsertOff "ei" ExitInsertMode "\x1b[4l" "insert mode off",
    DeleteOne "dc" DeleteCharacter "\x1b[P" "delete a character",
    DeleteSome "DC" ParmDeleteCharacters "\x1b[%p1%dP" "delete some characters",
    DeleteOn "dm" EnterDeleteMode "" "delete mode on",
    DeleteOff "ed" ExitDeleteMode "" "delete mode off",
    StatusOn "ts" ToStatusLine "" "go to the status line",
    StatusOff "fs" FromStatusLine "" "come back from the status line",
    Bold "md" EnterBoldMode "\x1b[1m" "bold on",
    Dim "mh" EnterDimMode "\x1b[2m" "dim on",
    Italic "ZH" EnterItalicsMode "\x1b[3m" "italic on",
    Reverse "mr" EnterReverseMode "\x1b[7m" "reverse video on",
    Underline "us" EnterUnderlineMode "\x1b[4m" "underline on",
    UnderlineOff "ue" ExitUnderlineMode "\x1b[24m" "underline off",
    Standout "so" EnterStandoutMode "\x1b[7m" "standout on",
    StandoutOff "se" ExitStandoutMode "\x1b[27m" "standout off",
    Plain "me" ExitAttributeMode "\x1b[m" "all attributes off",
    KeyUp "ku" KeyUp "\x1b[A" "the Up key",
    KeyDown "kd" KeyDown "\x1b[B" "the Down key",
    KeyLeft "kl" KeyLeft "\x1b[D" "the Left key",
    KeyRight "kr" KeyRight "\x1b[C" "the Right key",
    KeyHome "kh" KeyHome "\x1b[H" "the Home key",
    KeyEnd "@7" KeyEnd "\x1b[F" "the End key",
    KeyDelete "kD" KeyDeleteCharacter "\x1b[3~" "the Delete key",
}

/// Something that a terminal does or does not do. A variant is its row's index in [`FLAGS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Wraps,
    WrapsLate,
    MetaKey,
    OldMetaKey,
    Tabs,
    TabsErase,
    Reflows,
}

pub struct FlagEntry {
    pub flag: Flag,
    pub name: &'static str,
    pub source: Option<Bool>,
    pub meaning: &'static str,
}

const fn flag(flag: Flag, name: &'static str, source: Option<Bool>, meaning: &'static str) -> FlagEntry {
    FlagEntry { flag, name, source, meaning }
}

pub const FLAGS: [FlagEntry; 7] = [
    flag(Flag::Wraps, "am", Some(Bool::AutoRightMargin), "text wraps at the right edge"),
    flag(Flag::WrapsLate, "xn", Some(Bool::EatNewlineGlitch), "it wraps only when more text comes"),
    flag(Flag::MetaKey, "km", Some(Bool::HasMetaKey), "there is a meta key"),
    flag(Flag::OldMetaKey, "MT", None, "there is a meta key (older name)"),
    flag(Flag::Tabs, "pt", None, "there are tab stops"),
    flag(Flag::TabsErase, "xt", Some(Bool::DestTabsMagicSmso), "a tab erases what it passes"),
    flag(Flag::Reflows, "reflow", None, "rows are wrapped anew when the window changes"),
];
