//! The notations inside a terminfo string: delays and parameters.

use std::io::Write;

/// Removes delays such as `$<5*>`, which only hardware terminals needed.
pub fn without_padding(mut string: &[u8]) -> Box<[u8]> {
    let mut kept = Vec::with_capacity(string.len());
    while let Some((&first, rest)) = string.split_first() {
        string = after_delay(string).unwrap_or_else(|| {
            kept.push(first);
            rest
        });
    }
    kept.into()
}

fn after_delay(string: &[u8]) -> Option<&[u8]> {
    let delay = string.strip_prefix(b"$<")?;
    let length = delay.iter().take_while(|byte| b"0123456789.*/".contains(byte)).count();
    delay[length..].strip_prefix(b">")
}

/// How many parameters a string takes.
pub fn count(string: &[u8]) -> usize {
    let used = string.windows(3).filter(|code| code.starts_with(b"%p") && code[2].is_ascii_digit());
    used.map(|code| usize::from(code[2] - b'0')).max().unwrap_or(0)
}

/// Appends the string with its parameters filled in. Returns false, with nothing appended, when the string is empty or
/// needs more than the arithmetic that cursor motions use.
pub fn expand(string: &[u8], parameters: [i32; 2], out: &mut Vec<u8>) -> bool {
    let start = out.len();
    if evaluate(string, parameters, out).is_none() {
        out.truncate(start);
    }
    out.len() > start
}

fn evaluate(string: &[u8], mut parameters: [i32; 2], out: &mut Vec<u8>) -> Option<()> {
    // The top two values of terminfo's stack.
    let (mut under, mut top) = (0_i32, 0_i32);
    let mut bytes = string.iter().copied();
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            out.push(byte);
            continue;
        }
        match bytes.next()? {
            b'%' => out.push(b'%'),
            b'i' => parameters = parameters.map(|parameter| parameter.saturating_add(1)),
            b'p' => (under, top) = (top, *parameters.get(usize::from(bytes.next()?.checked_sub(b'1')?))?),
            b'\'' => {
                (under, top) = (top, bytes.next()?.into());
                bytes.next()?;
            }
            b'{' => {
                let mut digits = bytes.by_ref().take_while(|&digit| digit != b'}').map(char::from);
                let add = |sum: i32, digit: char| sum.checked_mul(10)?.checked_add_unsigned(digit.to_digit(10)?);
                (under, top) = (top, digits.try_fold(0, add)?);
            }
            b'+' => top = under.checked_add(top)?,
            b'-' => top = under.checked_sub(top)?,
            b'c' => out.push(std::mem::replace(&mut top, under).try_into().ok()?),
            b'd' => write!(out, "{}", std::mem::replace(&mut top, under)).ok()?,
            _ => return None,
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(string: &str, parameters: [i32; 2]) -> Option<String> {
        let mut out = Vec::new();
        expand(string.as_bytes(), parameters, &mut out).then(|| String::from_utf8(out).unwrap())
    }

    #[test]
    fn delays_are_removed() {
        assert_eq!(&*without_padding(b"\x1b[H$<5.5*/>\x1b[J$<50>$<x>$"), b"\x1b[H\x1b[J$<x>$");
    }

    #[test]
    fn parameters_are_filled_in() {
        assert_eq!(expanded("[%i%p1%d;%p2%dH", [2, 9]).unwrap(), "[3;10H");
        assert_eq!(expanded("Y%p1%' '%+%c%p2%{32}%+%c%%", [1, 33]).unwrap(), "Y!A%");
        assert_eq!(count(b"[%i%p1%d;%p2%dH"), 2);
    }

    #[test]
    fn what_is_not_understood_writes_nothing() {
        for string in ["", "a%", "a%p7%d", "a%?%p1%t1%;", "a%{99999999999}%d"] {
            assert_eq!(expanded(string, [1, 1]), None, "{string}");
        }
    }
}
