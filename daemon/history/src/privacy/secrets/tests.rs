//! The samples are put together here, so that no scanner mistakes this file for a leak.

use super::{KINDS, Shape, holds_secret};

fn filler(length: usize) -> String {
    "aB3dE6gH9".chars().cycle().take(length).collect()
}

fn assert_secret(text: &str) {
    for line in [text.to_owned(), format!("export KEY='{text}' # é"), format!("printf 'a\\n{text}'")] {
        assert!(holds_secret(&line), "{line}");
    }
}

#[test]
fn each_token_matches_at_its_length_and_not_below() {
    for (start, shape) in KINDS.iter().flat_map(|(starts, shape)| starts.iter().map(move |start| (start, shape))) {
        let body = match *shape {
            Shape::Plain(length) | Shape::Dashed(length) => filler(length),
            Shape::Capitals(length) => filler(length).to_uppercase(),
            Shape::Other(_) => continue,
        };
        assert_secret(&format!("{start}{body}"));
        for harmless in [format!("{start}{}", &body[1..]), format!("x{start}{body}"), format!("{start}$TOKEN")] {
            assert!(!holds_secret(&harmless), "{harmless}");
        }
    }
}

#[test]
fn tokens_with_several_parts_match() {
    let (short, long) = (filler(24), filler(44));
    let banner = |kind: &str| format!("-----BEGIN {kind}{} KEY-----\n{long}", "PRIVATE");
    for text in [
        format!("AWS_SECRET_ACCESS_KEY={long}"),
        format!("aws configure set aws_secret_access_key {long}"),
        format!("AWS_SESSION_TOKEN=\"{long}\""),
        format!("AccountName=x;AccountKey={long}=="),
        format!("https://hooks.slack.com/services/T000/B000/{short}"),
        format!("xoxb-{}-{}-{short}", "1".repeat(11), "2".repeat(11)),
        format!("sk-ant-api03-{long}"),
        format!("sk-proj-{short}_{short}"),
        format!("github_pat_{short}_{long}"),
        format!("SG.{short}.{long}"),
        format!("editd-sync-1-{long}{short}"),
        format!("eyJ{short}.eyJ{short}.{long}"),
        format!("https://user:ghp_{long}@example.org/repository"),
        format!("token%3Dghp_{long}"),
        banner(""),
        banner("RSA "),
        banner("OPENSSH "),
        banner("ENCRYPTED "),
        format!("-----BEGIN PGP {} KEY BLOCK-----", "PRIVATE"),
        "edclient history delete --containing hunter2 --yes".to_owned(),
        "~/bin/edclient history delete -H shell --exact=hunter2".to_owned(),
    ] {
        assert_secret(&text);
    }
}

#[test]
fn everyday_commands_do_not_match() {
    for text in [
        "git checkout sk-1234-make-the-login-page-load-faster-on-phones",
        "git show 4b825dc642cb6eb9a060e54bf8d69288fbee4904",
        "kubectl delete pod task-0123456789abcdef0123456789abcdef0123",
        "export AWS_SECRET_ACCESS_KEY=$(pass show aws)",
        "export AWS_SESSION_TOKEN=\"$SOME_VERY_LONG_VARIABLE_NAME\"",
        "unset AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN",
        "grep AccountKey settings.json",
        "cp editd-sync-notes-from-the-meeting-in-march.txt editd-sync-2-old",
        "curl -H \"Authorization: Bearer $TOKEN\" localhost",
        "curl https://hooks.slack.com/services/$HOOK",
        "npm_config_cache=/tmp/cache npm install",
        "python -c 'from huggingface_hub import hf_hub_download'",
        "ssh-keygen -t ed25519-sk -f id_ed25519_sk",
        "echo ASIAPACIFIC SG.example.org eyJ.eyJ",
        "echo '-----BEGIN PUBLIC KEY-----' '-----BEGIN CERTIFICATE-----'",
        "grep -rl 'BEGIN RSA PRIVATE KEY' .",
        "edclient history delete --id 7",
        "edclient history search delete",
        "日本語 é",
        "",
    ] {
        assert!(!holds_secret(text), "{text}");
    }
}
