//! readline's variables, which inputrc sets.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// `on` or `off`.
    Switch,
    Number,
    /// Taken as it is written.
    Word,
    /// Written as keys are.
    Keys,
}

macro_rules! variables {
    ($($variant:ident $name:literal $kind:ident $default:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Variable {
            $($variant),*
        }

        impl Variable {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            const FACTS: &[(&str, VariableKind, &str)] = &[$(($name, VariableKind::$kind, $default)),*];
        }
    };
}

variables! {
    ActiveRegionEndColor "active-region-end-color" Keys "",
    ActiveRegionStartColor "active-region-start-color" Keys "",
    BellStyle "bell-style" Word "audible",
    BindTtySpecialChars "bind-tty-special-chars" Switch "on",
    BlinkMatchingParen "blink-matching-paren" Switch "off",
    ByteOriented "byte-oriented" Switch "off",
    ColoredCompletionPrefix "colored-completion-prefix" Switch "off",
    ColoredStats "colored-stats" Switch "off",
    CommentBegin "comment-begin" Word "#",
    CompletionDisplayWidth "completion-display-width" Number "-1",
    CompletionIgnoreCase "completion-ignore-case" Switch "off",
    CompletionMapCase "completion-map-case" Switch "off",
    CompletionPrefixDisplayLength "completion-prefix-display-length" Number "0",
    CompletionQueryItems "completion-query-items" Number "100",
    ConvertMeta "convert-meta" Switch "off",
    DisableCompletion "disable-completion" Switch "off",
    EchoControlCharacters "echo-control-characters" Switch "on",
    EditingMode "editing-mode" Word "emacs",
    EmacsModeString "emacs-mode-string" Keys "@",
    EnableActiveRegion "enable-active-region" Switch "on",
    EnableBracketedPaste "enable-bracketed-paste" Switch "on",
    EnableKeypad "enable-keypad" Switch "off",
    EnableMetaKey "enable-meta-key" Switch "on",
    ExpandTilde "expand-tilde" Switch "off",
    HistoryPreservePoint "history-preserve-point" Switch "off",
    HistorySize "history-size" Number "-1",
    HorizontalScrollMode "horizontal-scroll-mode" Switch "off",
    InputMeta "input-meta" Switch "on",
    IsearchTerminators "isearch-terminators" Keys "\x1b\n",
    Keymap "keymap" Word "emacs",
    KeyseqTimeout "keyseq-timeout" Number "500",
    MarkDirectories "mark-directories" Switch "on",
    MarkModifiedLines "mark-modified-lines" Switch "off",
    MarkSymlinkedDirectories "mark-symlinked-directories" Switch "off",
    MatchHiddenFiles "match-hidden-files" Switch "on",
    MenuCompleteDisplayPrefix "menu-complete-display-prefix" Switch "off",
    OutputMeta "output-meta" Switch "on",
    PageCompletions "page-completions" Switch "on",
    PreferVisibleBell "prefer-visible-bell" Switch "on",
    PrintCompletionsHorizontally "print-completions-horizontally" Switch "off",
    RevertAllAtNewline "revert-all-at-newline" Switch "off",
    ShowAllIfAmbiguous "show-all-if-ambiguous" Switch "off",
    ShowAllIfUnmodified "show-all-if-unmodified" Switch "off",
    ShowModeInPrompt "show-mode-in-prompt" Switch "off",
    SkipCompletedText "skip-completed-text" Switch "off",
    ViCmdModeString "vi-cmd-mode-string" Keys "(cmd)",
    ViInsModeString "vi-ins-mode-string" Keys "(ins)",
    VisibleStats "visible-stats" Switch "off",
}

impl Variable {
    pub fn named(name: &str) -> Option<Self> {
        let name = if name.eq_ignore_ascii_case("meta-flag") { Self::InputMeta.name() } else { name };
        Self::ALL.iter().copied().find(|variable| variable.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        Self::FACTS[self as usize].0
    }

    pub fn kind(self) -> VariableKind {
        Self::FACTS[self as usize].1
    }
}

/// The values that have been set.
#[derive(Debug, Default)]
pub struct Variables(BTreeMap<Variable, String>);

impl Variables {
    pub fn set(&mut self, variable: Variable, value: &str) {
        self.0.insert(variable, value.to_owned());
    }

    pub fn get(&self, variable: Variable) -> &str {
        self.0.get(&variable).map_or(Variable::FACTS[variable as usize].2, String::as_str)
    }

    pub fn is_on(&self, variable: Variable) -> bool {
        self.get(variable) == "on"
    }

    /// `None` for a negative number.
    pub fn number(&self, variable: Variable) -> Option<usize> {
        self.get(variable).parse().ok()
    }
}
