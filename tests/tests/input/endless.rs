//! Input that never ends is refused at its limit.

use editd_tests::Sandbox;

#[test]
fn an_endless_line_is_refused_by_each_reader() {
    let sandbox = Sandbox::new();
    let readers = [
        ("tokenize", "8 MiB"),
        ("history add", "1 MiB"),
        ("readline", "64 MiB"),
        ("readline --secret", "64 MiB"),
        ("history import --format plain -", "64 MiB"),
    ];
    for (reader, limit) in readers {
        for source in ["tr '\\0' x </dev/zero |", "</dev/zero"] {
            let output = sandbox.script(&format!("{source} edclient {reader}"));
            assert!(output.status == 3 && output.stderr.contains(limit), "{source} {reader}: {output:?}");
        }
    }
}

#[test]
fn a_long_line_is_taken_from_a_pipe_and_no_byte_more() {
    let script = "{ head -c 5000000 /dev/zero | tr '\\0' x; printf '\\nrest'; } | { edclient readline | wc -c; cat; }";
    assert_eq!(Sandbox::new().script(script).success(), "5000001\nrest");
}
