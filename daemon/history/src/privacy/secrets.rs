//! The well-known kinds of token and private key.
//!
//! Each starts a word with a fixed text, so a table built at compile time finds them: there is nothing to set up when
//! the daemon starts, and an ordinary line costs one look at each byte.

/// What follows the fixed start.
#[derive(Clone, Copy)]
enum Shape {
    /// At least this many letters and digits.
    Plain(usize),
    /// At least this many letters, digits, `-` and `_`. Hyphenated words do not count: it takes a digit or a capital,
    /// and a stretch of some length without a break.
    Dashed(usize),
    /// Exactly this many capitals and digits.
    Capitals(usize),
    Other(fn(&str) -> bool),
}

use Shape::{Capitals, Dashed, Other, Plain};
use editd_text::floor_boundary;

/// `docs/config.md` lists these for users.
const KINDS: &[(&[&str], Shape)] = &[
    (&["AKIA", "ASIA"], Capitals(16)),
    (&["AWS_SECRET_ACCESS_KEY", "aws_secret_access_key", "AWS_SESSION_TOKEN", "aws_session_token"], Other(assigned)),
    (&["AccountKey"], Other(assigned)),
    (&["AIza"], Dashed(35)),
    (&["ya29.", "GOCSPX-"], Dashed(24)),
    (&["ghp_", "gho_", "ghu_", "ghs_", "ghr_"], Plain(30)),
    (&["github_pat_"], Dashed(22)),
    (&["glpat-", "glrt-", "gldt-", "glptt-"], Dashed(20)),
    (&["xoxa-", "xoxb-", "xoxp-", "xoxr-", "xoxs-", "xapp-"], Dashed(16)),
    (&["hooks.slack.com/services/"], Other(webhook)),
    (&["sk_live_", "sk_test_", "rk_live_", "rk_test_", "whsec_"], Plain(20)),
    (&["sk-"], Dashed(32)),
    (&["hf_", "npm_", "nfp_", "shpat_"], Plain(30)),
    (&["dop_v1_", "pul-"], Plain(40)),
    (&["pypi-"], Dashed(50)),
    (&["dckr_pat_", "hvs.", "tskey-"], Dashed(24)),
    (&["SG."], Other(sendgrid)),
    (&["eyJ"], Other(web_token)),
    (&["Bearer ", "bearer "], Dashed(20)),
    (&["AGE-SECRET-KEY-1"], Plain(50)),
    (&["BEGIN "], Other(private_key)),
    (&["editd-sync-"], Other(invitation)),
    (&["edclient"], Other(deletes_text)),
];

/// For the first and the second byte of a word, the kinds that may start so, a bit each.
static CANDIDATES: [[u32; 256]; 2] = {
    let mut table = [[0; 256]; 2];
    let mut kind = 0;
    while kind < KINDS.len() {
        let mut starts = KINDS[kind].0;
        while let [start, rest @ ..] = starts {
            table[0][start.as_bytes()[0] as usize] |= 1 << kind;
            table[1][start.as_bytes()[1] as usize] |= 1 << kind;
            starts = rest;
        }
        kind += 1;
    }
    table
};

pub fn holds_secret(text: &str) -> bool {
    text.as_bytes().windows(2).enumerate().any(|(at, pair)| {
        let kinds = CANDIDATES[0][usize::from(pair[0])] & CANDIDATES[1][usize::from(pair[1])];
        kinds != 0 && starts_word(&text.as_bytes()[..at]) && starts_secret(kinds, &text[at..])
    })
}

/// An escape, such as `\n` or `%3D`, ends a word too.
fn starts_word(before: &[u8]) -> bool {
    matches!(before, [] | [.., b'\\', _] | [.., b'%', _, _])
        || before.last().is_some_and(|last| !last.is_ascii_alphanumeric())
}

fn starts_secret(kinds: u32, text: &str) -> bool {
    let candidates = KINDS.iter().enumerate().filter(|(kind, _)| kinds >> kind & 1 == 1);
    candidates.into_iter().any(|(_, (starts, shape))| {
        starts.iter().filter_map(|start| text.strip_prefix(start)).any(|rest| shape.starts(clipped(rest)))
    })
}

/// Looking no further than this keeps a long line of near misses quick.
fn clipped(text: &str) -> &str {
    &text[..floor_boundary(text, 1024)]
}

impl Shape {
    fn starts(self, text: &str) -> bool {
        match self {
            Plain(least) => run(text, "").len() >= least,
            Dashed(least) => {
                let token = run(text, "-_");
                token.len() >= least
                    && token.bytes().any(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase())
                    && token.split(['-', '_']).any(|piece| piece.len() >= least.min(24) / 2)
            }
            Capitals(count) => run(text, "").len() == count && !run(text, "").contains(char::is_lowercase),
            Other(test) => test(text),
        }
    }
}

/// The letters, digits and `others` at the start of the text.
fn run<'a>(text: &'a str, others: &str) -> &'a str {
    let end = text.bytes().position(|byte| !byte.is_ascii_alphanumeric() && !others.as_bytes().contains(&byte));
    &text[..end.unwrap_or(text.len())]
}

/// A value written out, rather than taken from a variable or a command.
fn assigned(text: &str) -> bool {
    let value = text.trim_start_matches([' ', '=', ':', '"', '\'']);
    let token = run(value, "+/=");
    value.len() < text.len() && token.len() >= 16 && !value[token.len()..].starts_with('_')
}

fn webhook(text: &str) -> bool {
    run(text, "/").split('/').nth(2).is_some_and(|secret| secret.len() >= 20)
}

fn sendgrid(text: &str) -> bool {
    run(text, "-_.").split_once('.').is_some_and(|(name, secret)| name.len() >= 16 && secret.len() >= 32)
}

/// A JSON Web Token: a header, claims and a signature.
fn web_token(text: &str) -> bool {
    run(text, "-_.").split_once(".eyJ").is_some_and(|(header, claims)| header.len() >= 8 && claims.len() >= 16)
}

fn private_key(text: &str) -> bool {
    let label = run(text, " ");
    label.contains("PRIVATE KEY") && text[label.len()..].starts_with("---")
}

/// An invitation to sync: a version, and the key among other things.
fn invitation(text: &str) -> bool {
    let is_version = |word: &str| word.parse::<u32>().is_ok();
    run(text, "-_").split_once('-').is_some_and(|(version, rest)| is_version(version) && rest.len() >= 20)
}

/// The command that deletes a text holds that text.
fn deletes_text(text: &str) -> bool {
    let mut words = text.split_whitespace().skip_while(|word| *word != "history");
    let names_text = |word: &str| ["--containing", "--exact", "--prefix"].iter().any(|option| word.starts_with(option));
    words.nth(1) == Some("delete") && words.any(names_text)
}

#[cfg(test)]
mod tests;
