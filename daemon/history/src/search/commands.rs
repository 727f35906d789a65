//! Names the command that a shell line runs, as `history stats` counts it.

/// Programs that run the command after them, and their options that take a value.
const WRAPPERS: [(&str, &[&str]); 9] = [
    ("sudo", &["-u", "-g", "-h", "-p", "-C", "-D", "-R", "-T", "-U", "--user", "--group"]),
    ("doas", &["-u", "-C"]),
    ("env", &["-u", "-C"]),
    ("nice", &["-n"]),
    ("time", &["-f", "-o"]),
    ("nohup", &[]),
    ("command", &[]),
    ("exec", &["-a"]),
    ("noglob", &[]),
];

#[rustfmt::skip]
const WITH_SUBCOMMANDS: [&str; 56] = [
    "apk", "apt", "apt-cache", "apt-get", "aws", "az", "bazel", "brew", "bun", "bundle", "cargo", "composer", "conda",
    "deno", "dnf", "docker", "docker-compose", "dotnet", "edclient", "flatpak", "flutter", "gcloud", "gem", "gh", "git",
    "go", "helm", "hg", "ip", "jj", "kubectl", "minikube", "mix", "nix", "nmcli", "npm", "oc", "openssl", "pip", "pip3",
    "pnpm", "podman", "poetry", "rails", "rustup", "snap", "svn", "systemctl", "terraform", "tmux", "tofu", "uv",
    "vagrant", "yarn", "yum", "zypper",
];
/// Options of those programs that come before the subcommand and take a value.
const VALUE_OPTIONS: [&str; 9] = ["-C", "-c", "-n", "-H", "-L", "--namespace", "--context", "--profile", "--git-dir"];

/// The program, and its subcommand if it has them.
pub fn command_of(line: &str) -> Option<(&str, Option<&str>)> {
    let mut words = line.split_whitespace().take_while(|word| !matches!(*word, "|" | "||" | "&&" | ";" | "&"));
    let mut program = operand(&mut words, &[]).or_else(|| line.split_whitespace().next())?;
    while let Some((_, options)) = WRAPPERS.iter().find(|(wrapper, _)| *wrapper == program)
        && let Some(wrapped) = operand(&mut words, options)
    {
        program = wrapped;
    }
    let is_name = |word: &&str| word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let subcommand = WITH_SUBCOMMANDS.contains(&program).then(|| operand(&mut words, &VALUE_OPTIONS)).flatten();
    Some((program, subcommand.map(|word| word.trim_end_matches(';')).filter(is_name)))
}

/// The next word that is no option, no value of one, no assignment and no choice of toolchain.
fn operand<'a>(words: &mut impl Iterator<Item = &'a str>, with_values: &[&str]) -> Option<&'a str> {
    loop {
        let word = words.next()?;
        if with_values.contains(&word) {
            words.next();
        } else if let Some((_, value)) = word.split_once('=') {
            // A quoted value goes on over spaces.
            if let Some(quote) = ['"', '\''].into_iter().find(|&quote| value.matches(quote).count() % 2 == 1) {
                words.find(|word| word.contains(quote));
            }
        } else if !word.starts_with(['-', '+']) {
            return Some(word);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_is_found_behind_what_only_runs_it() {
        for (line, program, subcommand) in [
            ("ls -l src", "ls", None),
            ("git status -s", "git", Some("status")),
            ("git -C ../other --no-pager log", "git", Some("log")),
            ("git --version", "git", None),
            ("cargo +nightly fmt; ls", "cargo", Some("fmt")),
            ("sudo -u postgres psql", "psql", None),
            ("sudo env A=1 apt install vim", "apt", Some("install")),
            ("CFLAGS='-O2 -g x' make", "make", None),
            ("sudo -i", "sudo", None),
            ("env | sort", "env", None),
            ("A=1", "A=1", None),
        ] {
            assert_eq!(command_of(line), Some((program, subcommand)), "{line}");
        }
    }
}
