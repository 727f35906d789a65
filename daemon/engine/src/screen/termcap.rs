//! The editrc commands that read and change capabilities. An error is the message for the user.

use super::capabilities::{Capability, FLAGS, Flag, STRINGS};
use super::{Look, Terminal, glyph, parameters};

const NUMBERS: [(&str, Name, &str); 3] =
    [("co", Name::Columns, "columns"), ("li", Name::Rows, "rows"), ("Co", Name::Colors, "colours")];

/// A pseudo-terminal has no speed, and reports this one.
const BAUD: &str = "38400";

#[derive(Clone, Copy)]
enum Name {
    String(Capability),
    Flag(Flag),
    Columns,
    Rows,
    Colors,
}

fn find(command: &str, name: &str) -> Result<Name, String> {
    let string = STRINGS.iter().find(|known| known.name == name).map(|known| Name::String(known.capability));
    let flag = || FLAGS.iter().find(|known| known.name == name).map(|known| Name::Flag(known.flag));
    let number = || NUMBERS.iter().find(|known| known.0 == name).map(|known| known.1);
    string.or_else(flag).or_else(number).ok_or_else(|| format!("{command}: unknown capability {name:?}; see telltc"))
}

fn yes_or_no(on: bool) -> String {
    if on { "yes" } else { "no" }.to_owned()
}

impl Terminal {
    /// A size that is set here holds until the window reports one.
    pub fn settc(&mut self, name: &str, value: &str) -> Result<String, String> {
        let number = || value.parse::<u16>().map_err(|_| format!("settc: {name} takes a number, not {value:?}"));
        match find("settc", name)? {
            Name::String(capability) => self.set_string(capability, value.as_bytes()),
            Name::Flag(flag) if matches!(value, "yes" | "no") => self.flags[flag as usize] = value == "yes",
            Name::Flag(_) => return Err(format!("settc: {name} takes yes or no, not {value:?}")),
            Name::Columns => self.set_size(editd_protocol::Size { columns: number()?, rows: 0 }),
            Name::Rows => self.set_size(editd_protocol::Size { rows: number()?, columns: 0 }),
            Name::Colors => self.colors = number()?.into(),
        }
        Ok(String::new())
    }

    /// A string as it is, `yes` or `no`, or a number; with no newline.
    pub fn gettc(&self, name: &str) -> Result<String, String> {
        Ok(self.value(find("gettc", name)?))
    }

    fn value(&self, name: Name) -> String {
        match name {
            Name::String(capability) => String::from_utf8_lossy(self.string(capability)).into_owned(),
            Name::Flag(flag) => yes_or_no(self.flag(flag)),
            Name::Columns => self.size.columns.to_string(),
            Name::Rows => self.size.rows.to_string(),
            Name::Colors => self.colors.to_string(),
        }
    }

    /// `arguments` are the words after `echotc`. The result is to be written to the terminal as it is.
    pub fn echotc(&self, arguments: &[String]) -> Result<String, String> {
        let (options, words) = arguments.split_at(arguments.iter().take_while(|word| word.starts_with('-')).count());
        if let Some(option) = options.iter().find(|option| !option[1..].chars().all(|letter| "sv".contains(letter))) {
            return Err(format!("echotc: unknown option {option:?}; use -s or -v"));
        }
        let Some((name, values)) = words.split_first() else { return Ok(String::new()) };
        let answer = match name.as_str() {
            "baud" => BAUD.to_owned(),
            "cols" => self.value(Name::Columns),
            "lines" | "rows" => self.value(Name::Rows),
            "meta" => yes_or_no(self.flag(Flag::MetaKey) || self.flag(Flag::OldMetaKey)),
            "tabs" => yes_or_no(self.flag(Flag::Tabs) && !self.flag(Flag::TabsErase)),
            "xn" => yes_or_no(self.flag(Flag::Wraps) && self.flag(Flag::WrapsLate)),
            _ => match find("echotc", name) {
                Ok(Name::String(capability)) if self.has(capability) => return self.fill(capability, name, values),
                Ok(Name::String(_)) | Err(_) if options.iter().any(|option| option.contains('s')) => {
                    return Ok(String::new());
                }
                Ok(Name::String(_)) => return Err(format!("echotc: this terminal has no {name}")),
                other => self.value(other?),
            },
        };
        Ok(answer + "\n")
    }

    fn fill(&self, capability: Capability, name: &str, values: &[String]) -> Result<String, String> {
        let string = self.string(capability);
        let wanted = parameters::count(string);
        if values.len() != wanted {
            return Err(format!("echotc: {name} takes {wanted} values, not {}", values.len()));
        }
        let mut numbers = [0; 2];
        // As in termcap, the column is given before the row.
        for (number, value) in numbers.iter_mut().zip(values.iter().rev()) {
            *number = value.parse::<u16>().map_err(|_| format!("echotc: {value:?} is not a number"))?.into();
        }
        let mut out = Vec::new();
        if !parameters::expand(string, numbers, &mut out) {
            return Err(format!("echotc: the value of {name} has a % code that is not supported"));
        }
        Ok(String::from_utf8_lossy(&out).into_owned())
    }

    pub fn telltc(&self) -> String {
        let flags = FLAGS.iter().map(|known| (known.name, Name::Flag(known.flag), known.meaning));
        let strings = STRINGS.iter().map(|known| (known.name, Name::String(known.capability), known.meaning));
        let visible = |text: &str| glyph::harmless(text, Look::default());
        let mut report =
            format!("terminal: {}\n", if self.name.is_empty() { "dumb".into() } else { visible(&self.name) });
        for (label, name, meaning) in NUMBERS.into_iter().chain(flags).chain(strings) {
            let value = Some(visible(&self.value(name))).filter(|value| !value.is_empty());
            report += &format!("{label:<7}{:<24} {meaning}\n", value.as_deref().unwrap_or("(none)"));
        }
        report
    }
}
