//! Files in other encodings than UTF-8.

use editd_formats::{Encoding, Format, Options, Parsed, Reader, parse, vis};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, ISO_2022_JP, KOI8_U, SHIFT_JIS, UTF_8, UTF_16LE};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};

use crate::common::texts;

fn named(file: &[u8], encoding: &'static Encoding) -> Parsed {
    Reader::new(file, Options { format: None, encoding: Some(encoding) }).unwrap().read_all().unwrap()
}

#[test]
fn the_encoding_is_guessed_from_all_lines_in_each_format() {
    let russian = ["echo я", "echo Привет, мир", "git commit -m 'исправлена ошибка'"];
    let japanese = ["echo テスト", "git commit -m 'ファイルを追加しました'", "cd 写真"];
    let samples = [
        (WINDOWS_1251, russian),
        (KOI8_U, russian),
        (SHIFT_JIS, japanese),
        (EUC_JP, japanese),
        // The first line is valid UTF-8 by chance.
        (GBK, ["cd 目录", "git commit -m '修复了登录页面的错误'", "echo 你好，世界，今天天气很好"]),
        (BIG5, ["cd 文件", "git commit -m '修正登入頁面的錯誤'", "echo 你好"]),
        (EUC_KR, ["cd 문서", "git commit -m '로그인 오류를 수정했습니다'", "echo 안녕하세요"]),
        (WINDOWS_1250, ["echo příliš žluťoučký kůň", "cd účetnictví", "echo děkuji"]),
        (WINDOWS_1252, ["echo café", "cd données", "echo Grüße"]),
        (WINDOWS_1253, ["echo καλημέρα κόσμε", "cd έγγραφα", "echo ευχαριστώ"]),
    ];
    for (encoding, lines) in samples {
        for (before, after) in [("", ""), ("#1700000000\n", ""), (": 1700000000:0;", ""), ("{\"text\":\"", "\"}")] {
            let file = lines.map(|line| format!("{before}{line}{after}\n")).concat();
            let parsed = parse(&encoding.encode(&file).0, None).unwrap();
            assert_eq!(texts(&parsed), lines, "{} {before}", encoding.name());
            assert_eq!(parsed.guess.unwrap().encoding, encoding.name());
        }
        let mut escaped = b"_HiStOrY_V2_".to_vec();
        for line in lines {
            escaped.push(b'\n');
            vis::encode(&encoding.encode(line).0, &mut escaped);
        }
        assert_eq!(texts(&parse(&escaped, Some(Format::Libedit)).unwrap()), lines, "{}", encoding.name());
    }
}

#[test]
fn lines_of_utf8_stay_that_beside_older_ones() {
    let file = [&WINDOWS_1251.encode("echo Привет, мир\n").0, "echo пока 日本\n".as_bytes()].concat();
    assert_eq!(texts(&parse(&file, None).unwrap()), ["echo Привет, мир", "echo пока 日本"]);
    assert_eq!(parse("echo пока\n".as_bytes(), None).unwrap().guess, None);
}

#[test]
fn a_named_encoding_holds_for_every_line_unless_the_file_has_a_mark() {
    for encoding in [GBK, ISO_2022_JP] {
        let parsed = named(&encoding.encode("cd 目\n").0, encoding);
        assert_eq!((texts(&parsed), &parsed.guess), (vec!["cd 目"], &None));
    }
    let wide: Vec<u8> = "日本語\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(texts(&named(&wide, UTF_16LE)), ["日本語"]);
    assert_eq!(texts(&named("\u{feff}é\n".as_bytes(), GBK)), ["é"]);
    let parsed = named(b"ls\ncaf\xe9\n", UTF_8);
    assert_eq!((texts(&parsed), parsed.skipped.first_damaged_line), (vec!["ls"], Some(2)));
}
