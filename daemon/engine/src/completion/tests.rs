use editd_protocol::Size;

use super::*;
use crate::screen::{Look, Row, glyph};

/// A line in which `|` marks the cursor.
struct Line(String);

impl Line {
    fn resolve(&self, start: Option<usize>, candidates: Vec<Candidate>) -> Completion {
        resolve(&self.0.replace('|', ""), self.0.find('|').unwrap(), start, candidates, Matching::Prefix)
    }

    fn apply(&mut self, edit: Edit) -> &str {
        self.0 = self.0.replace('|', "");
        self.0.replace_range(edit.range, &format!("{}|", edit.text));
        &self.0
    }
}

fn candidates(texts: &[&str]) -> Vec<Candidate> {
    texts.iter().map(|&text| text.into()).collect()
}

fn completed(before: &str, start: Option<usize>, texts: &[&str]) -> String {
    let mut line = Line(before.into());
    match line.resolve(start, candidates(texts)) {
        Completion::Insert(edit) => line.apply(edit).to_owned(),
        Completion::Nothing => "nothing".into(),
        Completion::Menu(_) => "menu".into(),
    }
}

fn menu(before: &str, candidates: Vec<Candidate>) -> (Line, Menu) {
    let line = Line(before.into());
    let Completion::Menu(menu) = line.resolve(None, candidates) else { panic!("no menu for {before}") };
    (line, menu)
}

fn rows(menu: &mut Menu, columns: u16, rows: u16) -> Vec<String> {
    menu.page(Size { rows, columns }, Look::default()).iter().map(Row::text).collect()
}

#[test]
fn the_question_has_the_words_and_the_one_at_the_cursor() {
    let ask = |marked: &str| match question(&marked.replace('|', ""), marked.find('|').unwrap()) {
        Question::Complete { words, word_index, word_start, word, .. } => {
            (words.join(","), word_index, word_start, word)
        }
        other => panic!("{other:?}"),
    };
    assert_eq!(ask("cp 'my f|ile' x"), ("cp,my file,x".into(), 1, 3, "my f".into()));
    assert_eq!(ask("cp |"), ("cp,".into(), 1, 3, String::new()));
    assert_eq!(ask("cp | x"), ("cp,,x".into(), 1, 3, String::new()));
    assert_eq!(ask("cp |x"), ("cp,x".into(), 1, 3, String::new()));
    assert_eq!(ask("a\n\"|"), ("a,".into(), 1, 2, String::new()));
}

#[test]
fn one_match_is_taken_and_several_give_what_they_share() {
    let words = ["select", "selfie", "set", "set", "Makefile", "src/", ""];
    let cases = [
        ("x sele|", "x select |"),
        ("set|", "set |"),
        ("sele| y", "select |y"),
        ("sr|", "src/|"),
        ("make|", "Makefile |"),
        ("SET|", "nothing"),
        ("se|", "menu"),
        ("q|", "nothing"),
    ];
    for (before, after) in cases {
        assert_eq!(completed(before, None, &words), after);
    }
    assert_eq!(completed("s|", None, &["select", "selfie"]), "sel|");
    assert_eq!(completed("|", None, &["cafe", "cafe\u{301}"]), "caf|");
}

#[test]
fn what_is_inserted_is_quoted_as_the_user_began() {
    let cases = [
        ("it|", r"it\'s\ here |"),
        ("\"it|", "\"it's here\" |"),
        ("\"it|\"", "\"it's here\" |"),
        ("'it|", r"'it'\''s here' |"),
        (r"it\|", r"it\'s\ here |"),
        ("\"it's\"|", "\"it's\"\\ here |"),
    ];
    for (before, after) in cases {
        assert_eq!(completed(before, None, &["it's here"]), after);
    }
}

#[test]
fn any_candidate_reads_back_as_itself() {
    for text in ["a b", "a\nb", "a\\", "a\"'\t", "a\\\nb"] {
        for before in ["a|", "'a|", "\"a|", "\"a\\|", "|"] {
            let line = completed(before, None, &[text]).replace('|', "");
            assert_eq!(editd_tokenizer::split_entered(&line).argv, [text], "{before}");
        }
    }
}

#[test]
fn with_a_start_candidates_go_in_as_they_are() {
    assert_eq!(completed("os.pa|", Some(3), &["path 'x'"]), "os.path 'x' |");
    assert_eq!(completed("é|", Some(1), &["été "]), "été |");
    assert_eq!(completed("a|", Some(99), &["b/"]), "ab/|");
}

#[test]
fn the_selection_stands_in_the_line_until_it_is_confirmed_or_dismissed() {
    let open = || menu("cat 'a| z", candidates(&["a b", "ab", "ac/"]));
    let (mut line, mut menu) = open();
    assert!(!menu.has_selection());
    assert_eq!(line.apply(menu.select(Move::Previous)), "cat 'ac/| z");
    assert_eq!(line.apply(menu.select(Move::Next)), "cat 'a b| z");
    assert_eq!(line.apply(menu.confirm().unwrap()), "cat 'a b' |z");
    let (mut line, mut menu) = open();
    line.apply(menu.select(Move::Next));
    assert_eq!(line.apply(menu.dismiss().unwrap()), "cat 'a| z");
    assert_eq!(open().1.confirm(), None);
}

#[test]
fn items_run_down_columns_and_the_arrows_reach_them_all() {
    let (mut line, mut menu) = menu("d/|", candidates(&["d/a", "d/bb", "d/c", "d/日", "d/e"]));
    assert_eq!(rows(&mut menu, 11, 24), ["a   c   e", "bb  日"]);
    let mut walk = |step| [(); 5].map(|()| line.apply(menu.select(step)).replace(['d', '/', '|'], "")).concat();
    assert_eq!(walk(Move::Right), "acebb日");
    assert_eq!(walk(Move::Left), "bbeca日");
    assert_eq!(walk(Move::Down), "eabbc日");
}

#[test]
fn descriptions_line_up_and_are_cut_to_fit() {
    let described = vec![Candidate::described("add", "stage a file\nmore"), Candidate::described("commit", "record")];
    let (_, mut menu) = menu("|", described);
    assert_eq!(rows(&mut menu, 80, 24), ["add     stage a file  commit  record"]);
    assert_eq!(rows(&mut menu, 19, 24), ["add     stage a f…", "commit  record"]);
    assert_eq!(rows(&mut menu, 6, 24), ["add", "comm…"]);
}

#[test]
fn thousands_are_paged_in_any_window() {
    let (mut line, mut menu) = menu("|", (0..20_000).map(|number| format!("{number:05}").into()).collect());
    assert_eq!(rows(&mut menu, 40, 4)[..2], ["00000  00002  00004  00006  00008", "00001  00003  00005  00007  00009"]);
    assert_eq!(line.apply(menu.select(Move::PageDown)), "00010|");
    assert!(rows(&mut menu, 40, 4)[2].starts_with("11-20 of 20000"));
    for (columns, height) in [(1, 1), (2, 2), (7, 3), (200, 60)] {
        for step in [Move::PageUp, Move::Up, Move::Right, Move::PageDown, Move::Left] {
            line.apply(menu.select(step));
            let rows = rows(&mut menu, columns, height);
            assert!(rows.len() <= usize::from(height - 1).max(2));
            assert!(glyph::width(&rows[0], Look::default()) <= columns.into());
        }
    }
}
