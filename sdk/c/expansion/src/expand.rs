//! Goes through a line, and replaces each reference to the history.

use crate::event::{Events, find_event};
use crate::scanner::Scanner;
use crate::syntax::{Error, Memory, Syntax};
use crate::{modifiers, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Unchanged,
    Expanded,
    /// `:p` asks for the line to be shown and not run.
    PrintOnly,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    /// With an error, the reference that caused it.
    pub text: Vec<u8>,
    pub outcome: Result<Outcome, Error>,
}

pub fn expand(line: &[u8], events: &Events<'_>, syntax: &Syntax<'_>, memory: &mut Memory) -> Expansion {
    let mut quote = if syntax.quotes_inhibit { syntax.open_quote } else { 0 };
    let is_quick = line.first() == Some(&syntax.substitution) && syntax.expansion != 0 && quote != b'\'';
    let spelled_out = [syntax.expansion, syntax.expansion, b':', b's'];
    let line = [if is_quick { &spelled_out[..] } else { &[] }, line].concat();
    let (mut scanner, mut text, mut outcome) = (Scanner { text: &line, at: 0 }, Vec::new(), Outcome::Unchanged);
    while !scanner.is_over() {
        let (start, byte) = (scanner.at, scanner.peek());
        let is_literal = quote == b'\'' && syntax.quotes_inhibit;
        if !is_literal && starts_reference(&scanner, quote, syntax) {
            match replace_reference(&mut scanner, quote, &mut text, events, syntax, memory) {
                Ok(replaced) => outcome = outcome.max(replaced),
                Err(error) => return Expansion { text: line[start..scanner.at].to_vec(), outcome: Err(error) },
            }
            continue;
        }
        let starts_word = || start == 0 || syntax.word_delimiters.contains(&line[start - 1]);
        let length = match byte {
            b'\\' if !is_literal => 2,
            b'"' | b'\'' if quote == 0 || quote == byte => {
                quote ^= byte;
                1
            }
            _ if byte == syntax.comment && starts_word() && (quote == 0 || !syntax.quotes_inhibit) => line.len(),
            _ => 1,
        };
        text.extend(scanner.take(length));
    }
    Expansion { text, outcome: Ok(outcome) }
}

fn starts_reference(scanner: &Scanner<'_>, quote: u8, syntax: &Syntax<'_>) -> bool {
    let next = scanner.ahead(1);
    scanner.peek() == syntax.expansion
        && syntax.expansion != 0
        && next != 0
        && !syntax.no_expand.contains(&next)
        && (quote, next) != (b'"', b'"')
        && !(syntax.is_inhibited)(scanner.text, scanner.at)
}

fn replace_reference(
    scanner: &mut Scanner<'_>,
    quote: u8,
    so_far: &mut Vec<u8>,
    events: &Events<'_>,
    syntax: &Syntax<'_>,
    memory: &mut Memory,
) -> Result<Outcome, Error> {
    let event = match scanner.ahead(1) {
        b'#' => {
            scanner.take(2);
            Some(&so_far[..])
        }
        b':' | b'$' | b'*' | b'%' | b'^' => {
            scanner.take(1);
            events.back(1)
        }
        _ => find_event(scanner.text, &mut scanner.at, quote, events, syntax, memory),
    };
    let mut text = words::select(scanner, event.ok_or(Error::NoEvent)?, syntax, memory)?;
    let prints = modifiers::apply(scanner, &mut text, syntax, memory)?;
    modifiers::append(so_far, &text)?;
    Ok(if prints { Outcome::PrintOnly } else { Outcome::Expanded })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(line: &str, syntax: &Syntax<'_>) -> Result<String, Error> {
        let lines = ["cp src/main.c /tmp", "echo 'a b' | wc"];
        let line_at = |index: usize| lines.get(index).map(|line| line.as_bytes());
        let events = Events { line: &line_at, count: 2, base: 1, position: 2 };
        let Expansion { text, outcome } = expand(line.as_bytes(), &events, syntax, &mut Memory::default());
        outcome.map(|_| String::from_utf8(text).unwrap())
    }

    #[test]
    fn references_are_replaced() {
        for (line, result) in [
            ("!cp:1:t:r !^", Ok("main 'a b'")),
            ("^wc^&&^ -l", Ok("echo 'a b' | wcwc -l")),
            ("!?main?:%:s//x/", Ok("src/x.c")),
            ("!1:9", Err(Error::NoWord)),
            ("!3", Err(Error::NoEvent)),
            ("!!:z", Err(Error::UnknownModifier)),
        ] {
            assert_eq!(expanded(line, &Syntax::default()), result.map(String::from), "{line}");
        }
    }

    #[test]
    fn quotes_and_comments_can_keep_them() {
        let shell = Syntax { quotes_inhibit: true, comment: b'#', ..Syntax::default() };
        assert_eq!(expanded(r#"'!$' "'!$" # !$"#, &shell).unwrap(), r#"'!$' "'wc" # !$"#);
        assert_eq!(expanded("!$' !$", &Syntax { open_quote: b'\'', ..shell }).unwrap(), "!$' wc");
    }

    #[test]
    fn a_line_cannot_double_without_end() {
        assert_eq!(expanded(&format!("x{}", "!#".repeat(64)), &Syntax::default()), Err(Error::TooLong));
    }
}
