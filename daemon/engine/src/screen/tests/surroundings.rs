//! What was on the screen before, what is printed meanwhile, and a window that changes.

use super::*;

#[test]
fn output_with_no_newline_stays_and_no_row_is_wasted() {
    for (before, rows) in
        [("abc", &["abc", "> x"][..]), ("abc\r\n", &["abc", "> x"]), ("0123456789", &["0123456789", "> x"])]
    {
        let mut rig = Rig::new(10, 5, "> ").after(before);
        assert!(!rig.show("x").contains("\x1b[6n"));
        rig.expect(rows, (1, 3));
    }
}

#[test]
fn erasing_what_was_drawn_below_leaves_the_screen_as_it_was() {
    let mut rig = Rig::new(20, 6, "").after("one\r\ntwo\r\n$ typed\x08\x08").starting(Start::Below, Look::default());
    (rig.scene.below, rig.scene.cursor_below) = (plain_rows(&["query"]), Some((0, 5)));
    rig.draw();
    rig.expect(&["one", "two", "$ typed", "query"], (3, 5));
    rig.run(|screen, terminal, _, out| screen.erase(terminal, out));
    rig.expect(&["one", "two", "$ typed"], (2, 5));

    rig.draw();
    rig.scene.below = plain_rows(&["query", "a", "b", "c", "d", "e", "f"]);
    rig.draw();
    rig.expect(&["$ typed", "query", "a", "b", "c", "d"], (1, 5));
    rig.run(|screen, terminal, _, out| screen.erase(terminal, out));
    rig.expect(&["$ typed"], (0, 5));
}

#[test]
fn messages_go_above_the_prompt() {
    let mut rig = Rig::new(10, 8, "top\n> ").after("abc");
    rig.run(|screen, terminal, _, out| screen.print_above(terminal, "first", out));
    rig.show("0123456789");
    rig.run(|screen, terminal, _, out| screen.print_above(terminal, "\x1b[31mred\x1b[H", out));
    rig.run(|screen, terminal, _, out| screen.write_above(terminal, b"raw\x08t", out));
    rig.draw();
    rig.expect(&["abc", "first", "red^[[H", "rat", "top", "> 01234567", "89"], (6, 2));
    assert_eq!(rig.cell(3, 0).fgcolor(), vt100::Color::Default);
}

#[test]
fn a_new_daemon_draws_over_what_the_old_one_left() {
    let mut rig = Rig::new(10, 8, "> ").after("kept\r\n");
    rig.show("0123456789");
    rig.screen = Screen::recover(rig.screen.size(), rig.screen.cursor_row(), Look::default());
    rig.show("012");
    rig.expect(&["kept", "> 012"], (1, 5));
}

#[test]
fn a_new_daemon_that_never_draws_still_turns_bracketed_paste_off() {
    let mut rig = Rig::new(10, 8, "> ");
    rig.show("x");
    rig.screen = Screen::recover(rig.screen.size(), 0, Look::default());
    rig.finish("");
    assert!(!rig.emulator.screen().bracketed_paste());
}

#[test]
fn clearing_puts_the_prompt_at_the_top() {
    let mut rig = Rig::new(10, 8, "> ").after("old\r\n");
    rig.show("x");
    rig.run(|screen, terminal, _, out| screen.clear(terminal, out));
    rig.draw();
    rig.expect(&["> x"], (0, 3));
}

impl Rig {
    /// Does what a reflowing terminal does, for text of one column a byte with the cursor on `mark`.
    fn reflow(&mut self, columns: u16, mark: char) {
        let contents = self.emulator.screen().contents().replace('\n', "\r\n");
        let (before, after) = contents.split_once(mark).unwrap();
        let size = Size { columns, ..self.screen.size() };
        self.emulator = emulator(size);
        self.emulator.process(format!("{before}{mark}").as_bytes());
        let (row, column) = self.cursor();
        self.emulator.process(format!("{after}\x1b[{};{column}H", row + 1).as_bytes());
        self.screen.resize(size);
    }
}

#[test]
fn after_a_reflow_there_is_one_prompt_and_earlier_output_is_intact() {
    for name in ["xterm-256color", "tmux-256color"] {
        let mut rig = Rig::new(20, 40, "first row\n> ").after("old\r\n");
        rig.terminal = Terminal::new(name, &[]);
        rig.show("abcdefghijklmnopqrstuvwxyz|#0123");
        for columns in [7, 4, 14, 33, 60, 9, 28] {
            rig.reflow(columns, '#');
            rig.draw();
            assert_eq!(
                rig.emulator.screen().contents().trim_end(),
                "old\nfirst row\n> abcdefghijklmnopqrstuvwxyz#0123"
            );
            assert_eq!(rig.cell(rig.cursor().0, rig.cursor().1).contents(), "#");
        }
        rig.show("|a");
        rig.expect(&["old", "first row", "> a"], (2, 2));
    }
}

#[test]
fn a_terminal_that_keeps_its_rows_is_repainted_from_where_they_are() {
    let mut rig = Rig::new(20, 10, "> ").after("old\r\n");
    rig.terminal = Terminal::new("linux", &[]);
    rig.show("abcdefghijklmnopqrstuvwxyz");
    rig.emulator.screen_mut().set_size(10.try_into().unwrap(), 10.try_into().unwrap());
    rig.screen.resize(Size { rows: 10, columns: 10 });
    rig.draw();
    rig.expect(&["old", "> abcdefgh", "ijklmnopqr", "stuvwxyz"], (3, 8));
}
