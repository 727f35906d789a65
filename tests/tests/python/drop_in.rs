//! `editd.install()`.

use editd_tests::{Output, PROMPT};

use crate::with_python;

#[test]
fn input_cmd_code_and_pdb_get_the_editor_with_their_own_completers() {
    with_python(|stage| {
        for start in ["", "import sys; sys.modules['readline'] = None; "] {
            stage.sandbox.add("demo", &["recalled"]);
            let program = format!("{start}import scenarios; print(scenarios.drop_in())");
            let path = format!("{0}:{0}/tests", crate::sdk().display());
            let mut terminal = stage.show(stage.python().env("PYTHONPATH", path).args(["-c", &program]), PROMPT);
            let steps = [
                ("\x1b[A!\r", "cmd> "),
                ("gr\t", "cmd> greet"),
                (" w\t", "greet world677"),
                ("\r", ">>> "),
                ("\x15meaning\t", "meaning_of_life"),
                (" + 1\r\x04", "(Pdb) "),
                ("p some_v\t", "p some_variable"),
            ];
            for (keys, row) in steps {
                terminal.type_keys(keys);
                terminal.wait_for_prompt(row);
            }
            terminal.type_keys("\rc\r");
            assert_eq!(terminal.finish().status, 0);
            ["hello world677", "43", "'debugged'", "recalled!"].iter().for_each(|text| terminal.wait_for(text));
            assert!(stage.sandbox.history("demo").contains(&"meaning_of_life + 1".to_owned()));
        }
    });
}

#[test]
fn input_from_a_pipe_is_as_it_was() {
    with_python(|stage| {
        let program = "import editd; editd.install(); print(input('name: '))";
        assert_eq!(Output::of(stage.python().args(["-c", program]), b"me\n").success(), "name: me\n");
    });
}
