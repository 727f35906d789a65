//! Resizing and widths in tmux, which wraps its rows anew and counts columns as most terminals do.

use editd_tests::{BOTH_MODES, Output, Sandbox, has_program, wait_until};

const TEXT: &str = "the-quick-brown-fox-jumps-over-the-lazy-dog";

struct Tmux(Sandbox);

impl Tmux {
    /// A window 30 columns wide in which `before` has run and a prompt is open.
    fn open(before: &str, arguments: &str) -> Self {
        let tmux = Self(Sandbox::new());
        let script = format!("{before} edclient readline -p 'ready> ' {arguments}");
        tmux.run(&["new-session", "-d", "-x", "30", "-y", "20", "sh", "-c", &script]);
        wait_until("the prompt is open", || tmux.text().contains("ready>"));
        tmux
    }

    fn run(&self, arguments: &[&str]) -> String {
        let mut command = self.0.command("tmux");
        command.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.home().join("tmux")).args(arguments);
        Output::of(&mut command, b"").success()
    }

    /// The scrollback and the screen, with wrapped rows joined as they are when copied.
    fn text(&self) -> String {
        let captured = self.run(&["capture-pane", "-p", "-J", "-S", "-"]);
        captured.lines().map(str::trim_end).collect::<Vec<_>>().join("\n").trim().to_owned()
    }

    #[track_caller]
    fn wait_for(&self, text: &str) {
        let mut last = String::new();
        wait_until(&format!("tmux shows {text:?}"), || {
            let shown = self.text();
            if shown != last {
                println!("{shown:?}");
            }
            last = shown;
            last == text
        });
    }

    fn resize(&self, columns: usize) {
        self.run(&["resize-window", "-x", &columns.to_string(), "-y", "20"]);
    }
}

#[test]
fn a_wrapped_line_has_one_prompt_after_the_window_shrinks_and_grows() {
    if !has_program("tmux") {
        return;
    }
    for mode in BOTH_MODES {
        // The right prompt moves with each size, which shows that the line was redrawn with no key pressed.
        let tmux = Tmux::open("printf '%.0s\\n' $(seq 30); echo earlier;", &format!("--rprompt R {}", mode.join(" ")));
        tmux.run(&["send-keys", "-l", TEXT]);
        tmux.wait_for(&format!("earlier\nready> {TEXT}"));
        for (columns, narrow) in [(70, 13), (60, 25), (55, 9)] {
            tmux.resize(narrow);
            tmux.wait_for(&format!("earlier\nready> {TEXT}"));
            tmux.resize(columns);
            tmux.wait_for(&format!("earlier\n{:<1$}R", format!("ready> {TEXT}"), columns - 2));
        }
    }
}

#[test]
fn a_prompt_at_the_top_leaves_no_copy_in_the_scrollback() {
    if !has_program("tmux") {
        return;
    }
    for mode in BOTH_MODES {
        let tmux = Tmux::open("", &mode.join(" "));
        tmux.run(&["send-keys", "-l", TEXT]);
        let mut line = format!("ready> {TEXT}");
        for columns in [14, 10, 80] {
            tmux.wait_for(&line);
            tmux.resize(columns);
        }
        tmux.run(&["send-keys", "-l", "!"]);
        line.push('!');
        tmux.wait_for(&line);
    }
}

#[test]
fn words_of_each_script_are_as_wide_as_tmux_draws_them() {
    if !has_program("tmux") {
        return;
    }
    let words = "মামা বাংলা கொண்டாட்டம் ಕನ್ನಡ ಪ್ರೀತಿ മലയാളം ଓଡ଼ିଆ ଭାଷା සිංහල පාසල हिन्दी क्षत्रिय ગુજરાતી ਪੰਜਾਬੀ తెలుగు น้ำ ปู่ ພາສາລາວ \
        ភាសាខ្មែរ မြန်မာ བོད་སྐད السلام لا مُحَمَّد می\u{200c}خواهم שָׁלוֹם אל ኢትዮጵያ ქართული Հայերեն Ελληνικά Привет \
        Vie\u{323}\u{302}t 日本語 ｶﾞｷﾞ 한국어 \u{1112}\u{1161}\u{11ab}";
    let tmux = Tmux::open("", "");
    let cursor = || tmux.run(&["display-message", "-p", "#{cursor_x}"]).trim().to_owned();
    for word in words.split_whitespace() {
        tmux.run(&["send-keys", "-l", word]);
        tmux.wait_for(&format!("ready> {word}"));
        // The way back to the start is counted in our columns.
        tmux.run(&["send-keys", "C-a", "X"]);
        tmux.wait_for(&format!("ready> X{word}"));
        wait_until(&format!("the cursor is before {word}"), || cursor() == "8");
        tmux.run(&["send-keys", "C-a", "C-k"]);
    }
}
