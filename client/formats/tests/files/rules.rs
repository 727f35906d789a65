//! The rules of each text format, and what happens to damage.

use editd_formats::Format::{Bash, Fish, Json, Libedit, Plain, Psql, Python, Zsh};
use editd_formats::{Error, Reader, parse, vis};
use editd_protocol::history::ENTRY_BYTES;

use crate::common::{reads, seconds, texts};

#[test]
fn bash_stamps_give_times_and_keep_a_here_document_whole() {
    let file = "old\n#1700000000\ncat <<EOF\n#1\n\nb\nc\nd\ne\nf\ng\nEOF\n\n#1700000005\n#1700000009\nls\n";
    let parsed = reads(file, Bash, &["old", "cat <<EOF\n#1\n\nb\nc\nd\ne\nf\ng\nEOF", "ls"], 0);
    assert_eq!(seconds(&parsed), [None, Some(1_700_000_000), Some(1_700_000_009)]);
}

#[test]
fn bash_keeps_long_compound_commands_whole() {
    let body = "  a\n  b 'it'\\''s' # don't\n  c\n  d $((1 << 2)) <<< x\n  e\n  f\n  g\n";
    let wrappers =
        [("for x in 1; do", "done"), ("f() {", "}"), ("if a; then", "fi"), ("case x in\nx)", "esac"), ("(", ")")];
    for (start, end) in wrappers {
        let command = format!("{start}\n{body}{end}");
        reads(format!("#1700000000\n{command}\n"), Bash, &[&command], 0);
    }
    reads("#1700000000\necho a\necho b\n", Bash, &["echo a\necho b"], 0);
}

#[test]
fn bash_lines_from_a_shell_without_stamps_are_not_glued_together() {
    let lines = ["a", "echo if", "c", "d", "e", "f", "echo it's", "h"];
    reads(format!("#1700000000\n{}\n", lines.join("\n")), Bash, &lines, 0);
}

#[test]
fn plain_bash_joins_a_here_document_only_if_it_ends() {
    let file = "cat <<EOF\nls\ncat <<-'EOF' >x\n\ta\n\tEOF\n\n#1\ncat <<END\npwd\n";
    reads(file, Bash, &["cat <<EOF", "ls", "cat <<-'EOF' >x\n\ta\n\tEOF", "#1", "cat <<END", "pwd"], 0);
}

#[test]
fn zsh_keeps_durations_backslashes_and_colons() {
    let file = ": 1700000000:12;a\\\\\nb\n: 1700000001:0;c\\ \n\\: d\n: e\n";
    let parsed = reads(file, Zsh, &["a\\\nb", "c\\", ": d", ": e"], 0);
    assert_eq!([parsed.entries[0].duration_ms, parsed.entries[1].duration_ms], [Some(12_000), None]);
}

#[test]
fn zsh_text_that_was_saved_as_real_utf_8_is_not_unescaped() {
    reads(": 1700000000:0;echo テスト ă 日本\n", Zsh, &["echo テスト ă 日本"], 0);
}

#[test]
fn fish_details_are_not_commands() {
    let file = "- cmd: cat a\n  when: 1700000000\n  added_when: 5\n  paths:\n    - a\n- cmd: b\\x\n";
    assert_eq!(seconds(&reads(file, Fish, &["cat a", "b\\x"], 0)), [Some(1_700_000_000), None]);
}

#[test]
fn libedit_escapes_from_any_locale_are_decoded() {
    let file = "_HiStOrY_V2_\nls\\012\n\\M-f\\M^W\\M-%\\^[\\^?\\s\\\\\na\\-0\\^@b\n";
    reads(file, Libedit, &["ls", "日\x1b\x7f \\", "a\u{3000}b"], 0);
}

#[test]
fn vis_writes_what_libedit_writes() {
    let mut line = Vec::new();
    vis::encode(b"\x01\t\n\r\x1c \\~\x7f\xc3\xa9\x81\xa0\xe9", &mut line);
    assert_eq!(String::from_utf8(line).unwrap(), r"\^A\011\012\^M\^\\040\134~\^?é\M^A\240\M-i");
}

#[test]
fn json_is_read_as_lines_as_an_array_or_spread_out() {
    for file in [
        "{\"text\":\"a}\\\"\",\"time\":1.5,\"new\":{}}\n{\"text\":\"b\",\"time\":1,\"time_ms\":1234}\n",
        "[{\"text\":\"a}\\\"\",\"time\":1.5},{\"text\":\"b\",\"time_ms\":1234,\"cwd\":null}]",
        "```json\n[{\"text\":\"a}\\\"\",\"time\":1.5},{\"text\":\"b\",\"time_ms\":1234}]\n```\n",
        "[\n  {\n    \"text\": \"a}\\\"\",\n    \"time\": 1.5\n  },\n  {\n    \"text\": \"b\",\n    \"time_ms\": 1234\n  }\n]\n",
    ] {
        let parsed = reads(file, Json, &["a}\"", "b"], 0);
        assert_eq!([parsed.entries[0].time_ms, parsed.entries[1].time_ms], [Some(1500), Some(1234)]);
    }
}

#[test]
fn a_stray_latin_1_byte_leaves_the_rest_of_its_line_alone() {
    reads(b"\xe6\x97\xa5 caf\xe9\n\xab\xc9T\xc9\xbb \xe0\n", Plain, &["日 café", "«ÉTÉ» à"], 0);
}

#[test]
fn a_json_time_that_was_edited_or_is_in_milliseconds_is_understood() {
    let file = r#"[{"text":"a","time":1700000000,"time_ms":5},{"text":"b","time":1700000001000}]"#;
    assert_eq!(seconds(&reads(file, Json, &["a", "b"], 0)), [Some(1_700_000_000), Some(1_700_000_001)]);
}

#[test]
fn json_numbers_are_read_however_they_are_spelled() {
    let file = r#"{"text":"a","exit":0.0,"time":"1700000000","duration_ms":1.2e3}
{"text":"b","exit":" 2","time_ms":1.700000001e12,"duration_ms":""}"#;
    let parsed = reads(file, Json, &["a", "b"], 0);
    assert_eq!(seconds(&parsed), [Some(1_700_000_000), Some(1_700_000_001)]);
    let details: Vec<_> = parsed.entries.iter().map(|entry| (entry.exit, entry.duration_ms)).collect();
    assert_eq!(details, [(Some(0), Some(1200)), (Some(2), None)]);
}

#[test]
fn what_is_wrong_with_json_is_named() {
    let deep = format!("{{\"text\":{}{}}}", "[".repeat(100_000), "]".repeat(100_000));
    for (file, cause) in [
        (r#"{"text":"a","exit":"failed"}"#, "\"exit\""),
        (r#"{"text":"a","duration_ms":-1}"#, "\"duration_ms\""),
        (r#"{"text":"a","cwd":7}"#, "\"cwd\""),
        (r#"{"entries":[{"text":"a"}]}"#, "no \"text\""),
        (r#"["ls"]"#, "must be an object"),
        ("[[", "not closed"),
        (&"[".repeat(100), "nested"),
        (&"{\"a\":".repeat(100_000), "not closed"),
        (&deep, "not valid JSON"),
    ] {
        let skipped = parse(file.as_bytes(), Some(Json)).unwrap().skipped;
        assert!(skipped.first_cause.is_some_and(|found| found.contains(cause)), "{cause}: {skipped:?}");
    }
}

#[test]
fn psql_and_python_keep_an_entry_of_several_lines_whole() {
    reads("\\dt\nselect 1\x01from t;\n", Psql, &["\\dt", "select 1\nfrom t;"], 0);
    let read = |file: &str, format| texts(&parse(file.as_bytes(), Some(format)).unwrap()).join("|");
    assert_eq!(read("_HiStOrY_V2_\nselect\\0401\\^Afrom\\040t;\n", Psql), "select 1\nfrom t;");
    assert_eq!(read("if x:\r\n\r\n    y\nz\n", Python), "if x:\n\n    y|z");
    assert_eq!(read("saved\r\non Windows\r\n", Python), "saved|on Windows");
}

#[test]
fn pasted_yaml_or_json_does_not_decide_the_format() {
    let lines = ["{\"text\": \"a\"}", "ls", "- cmd: b", "pwd", "make"];
    reads(lines.join("\n"), Plain, &lines, 0);
    reads("", Plain, &[], 0);
}

#[test]
fn stamps_that_start_far_into_a_file_are_noticed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{}: 1700000000:0;last\n", format!("{:999}\n", "x").repeat(5000))).unwrap();
    let parsed = Reader::open(file.path(), None).unwrap().read_all().unwrap();
    assert_eq!((parsed.format, texts(&parsed).pop()), (Zsh, Some("last")));
}

#[test]
fn damage_costs_only_its_own_entries() {
    reads(b"a\n\0\0\0\0b\n\xff\x01\x02\nc\n", Plain, &["a", "b", "c"], 2);
    reads("#1700000000\na\n\0\0\0#1700000001\nb\n#17000", Bash, &["a", "b"], 2);
    reads(": 1700000000:0;a\n: 1700000001:x\n: 1700000002:0;b\n: 1700000003:0;c\\\n", Zsh, &["a", "b"], 2);
    reads("#1700000000\na\n#17000000011700000002\nb\n", Bash, &["a", "b"], 1);
    reads("_HiStOrY_V2_\na\nx\\M\nb\nc\\04", Libedit, &["a", "b"], 2);
    let parsed = reads("- cmd: a\n- cm\n  when: 1700000000\n- cmd: b\n  when: 170", Fish, &["a", "b"], 2);
    assert_eq!((seconds(&parsed), parsed.skipped.first_damaged_line), (vec![None, None], Some(2)));
    let file = "{\"text\":\"a\"}\n{\"text\":\"x\n{\"text\":\"y\",\nb\n{\"text\":5}\njunk\n{\"text\":\"b\"}\n{\"te";
    reads(file, Json, &["a", "b"], 5);
}

#[test]
fn entries_over_the_limit_are_counted_and_the_rest_kept() {
    let file = format!("a\n{}\n{}\nb\n", "x".repeat(ENTRY_BYTES + 1), "y".repeat(9 * ENTRY_BYTES));
    assert_eq!(reads(file, Plain, &["a", "b"], 0).skipped.too_large, 2);
    assert_eq!(parse("x".repeat(ENTRY_BYTES).as_bytes(), None).unwrap().entries.len(), 1);
}

#[test]
fn what_is_no_history_is_refused_by_name() {
    assert!(matches!(parse(b"\x1f\x8b\x08\0", None), Err(Error::Compressed("gzip"))));
    assert!(matches!(parse(b"\x7fELF\x02\x01\0\0\0\x03\0>\0\n\xff\x01\xfe\n", None), Err(Error::Binary)));
    assert!(matches!(parse(b"SQLite format 3\0", None), Err(Error::NeedsFile)));
    assert!(matches!(parse(b"SQLite format 3\0", Some(Bash)), Err(Error::WrongFormat { .. })));
}
