//! Files that the real programs wrote, as they are and as people save them.

use editd_formats::{Format, Reader, parse};

use crate::common::{expected, sample, texts};

const SAMPLES: [(&str, Format); 6] = [
    ("bash-plain", Format::Bash),
    ("bash-timestamps", Format::Bash),
    ("zsh-plain", Format::Zsh),
    ("zsh-extended", Format::Zsh),
    ("fish", Format::Fish),
    ("libedit", Format::Libedit),
];

fn replace(bytes: &[u8], line_end: &[u8]) -> Vec<u8> {
    bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(line_end)
}

#[test]
fn each_gives_its_list() {
    for (name, format) in SAMPLES {
        for asked in [None, Some(format)] {
            let parsed = Reader::open(&sample(name), asked).unwrap().read_all().unwrap();
            assert_eq!(texts(&parsed), expected(name), "{name}");
            assert_eq!((parsed.format, parsed.skipped), (format, Default::default()), "{name}");
        }
    }
}

#[test]
fn saved_files_read_like_clean_ones() {
    for (name, _) in SAMPLES {
        let clean = std::fs::read(sample(name)).unwrap();
        let windows = replace(&clean, b"\r\n");
        let mut variants = vec![
            [b"\xef\xbb\xbf", &windows[..]].concat(),
            replace(&clean, b"\r"),
            [b"\n \n", &clean[..], b"\n\t\n\n"].concat(),
            clean[..clean.len() - 1].to_vec(),
        ];
        if let Ok(text) = std::str::from_utf8(&windows) {
            for text in [text.to_owned(), format!("\u{feff}{text}")] {
                variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
        }
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(parse(variant, None).unwrap(), parse(&clean, None).unwrap(), "{name}, variant {index}");
        }
    }
}

#[test]
fn latin_1_and_blank_rows_are_read_in_every_format() {
    let files: [&[u8]; 6] = [
        b"caf\xe9\n\n \nna\xefve \xe9",
        b"#1700000000\n\ncaf\xe9\n\n#1700000001\nna\xefve \xe9\n",
        b": 1700000000:0;caf\xe9\n\n: 1700000001:0;na\xefve \xe9\n",
        b"- cmd: caf\xe9\n\n  when: 1700000000\n\n- cmd: na\xefve \xe9\n",
        b"_HiStOrY_V2_\ncaf\\M-i\n\nna\xefve\\040\xe9\n",
        b"{\"text\": \"caf\xe9\"}\n\n{\"text\": \"na\xefve \xe9\"}\n",
    ];
    for file in files {
        let parsed = parse(file, None).unwrap();
        assert_eq!((texts(&parsed), parsed.skipped.damaged), (vec!["café", "naïve é"], 0), "{}", parsed.format);
    }
}

#[test]
fn a_file_cut_anywhere_keeps_what_came_before_and_invents_nothing() {
    for (name, format) in SAMPLES {
        let (file, list) = (std::fs::read(sample(name)).unwrap(), expected(name));
        let mut most = 0;
        for length in file.iter().position(|&byte| byte == b'\n').unwrap()..=file.len() {
            let parsed = parse(&file[..length], Some(format)).unwrap();
            for (index, (text, whole)) in texts(&parsed).iter().zip(&list).enumerate() {
                let is_last = index + 1 == parsed.entries.len();
                // A first lone byte over 127 cannot be told from Latin-1.
                let start = if index == 1 { text.trim_end_matches('æ') } else { text };
                assert!(text == whole || is_last && whole.starts_with(start), "{name} cut at {length}: {text:?}");
            }
            assert!(parsed.entries.len() + 1 >= most && parsed.entries.len() <= list.len());
            most = most.max(parsed.entries.len());
        }
        assert_eq!(most, list.len());
    }
}

#[test]
fn a_long_file_comes_in_bounded_batches_with_characters_whole_across_chunks() {
    let lines: Vec<String> = (0..30_000).map(|number| format!("echo 🦀 {number}")).collect();
    let file: Vec<u8> = format!("\u{feff}{}", lines.join("\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut reader = Reader::new(file.as_slice(), Default::default()).unwrap();
    let mut read = Vec::new();
    while let Some(batch) = reader.next_batch().unwrap() {
        assert!(batch.entries.len() < 10_000);
        read.extend(batch.entries.into_iter().map(|entry| entry.text));
    }
    assert_eq!(read, lines);
}
