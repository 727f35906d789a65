//! A store in NATS JetStream.

use std::fs;
use std::time::{Duration, Instant};

use editd_tests::{Output, Sandbox, has_program, wait_until};

use crate::rig::{Machine, assert_refused, files_in, holds};
use crate::server::{Nats, free_port};

fn pair(server: &Nats) -> (Machine, Machine, String) {
    let first = Machine::new();
    let invitation = first.set_up(&server.url());
    (first, Machine::joined(&invitation), invitation)
}

#[test]
fn entries_are_pushed_and_deleted_bytes_leave_the_disk() {
    let Some(server) = Nats::start(&["-js"]) else { return };
    let (first, second, invitation) = pair(&server);
    // The nonce after each segment's header tells it from all others.
    let nonces = || {
        let disk = files_in(&server.disk()).into_values().flatten().collect::<Vec<_>>();
        disk.windows(29).filter_map(|bytes| Some(bytes.strip_prefix(b"edsy\x01")?.to_vec())).collect::<Vec<_>>()
    };
    let markers = nonces();
    first.record("mysql -phunter2");
    second.wait_for(&["mysql -phunter2"]);
    wait_until("it is on the disk", || nonces().len() == 2);
    let carrier = nonces().into_iter().find(|nonce| !markers.contains(nonce)).unwrap();
    second.record("ls");
    first.wait_for(&["mysql -phunter2", "ls"]);
    assert!(!holds(&server.disk(), "hunter2"));
    assert!(second.delete("hunter2").stderr.contains("The store is clean."));
    first.wait_for(&["ls"]);
    wait_until("it has left the disk", || !holds(&server.disk(), &carrier));
    assert_eq!(Machine::joined(&invitation).texts(), ["ls"]);

    assert_refused(Machine::new().run(&["sync", "setup", &server.url()]), "already has a store with another key");
    let old_stream = server.stream()["name"].take();
    assert_eq!(Machine::joined(&first.run(&["sync", "setup", "--new-key"]).success()).texts(), ["ls"]);
    assert!(!holds(&server.disk(), old_stream.as_str().unwrap()));
}

#[test]
fn what_is_done_while_the_server_is_down_follows_by_itself() {
    let Some(mut server) = Nats::start(&["-js"]) else { return };
    let (first, second, invitation) = pair(&server);
    first.record("secret");
    second.wait_for(&["secret"]);
    server.kill();
    first.record("offline");
    first.wait_for_fault("cannot connect to nats://127.0.0.1");
    assert!(second.delete("secret").stderr.contains("not clean yet"));
    server.revive();
    first.wait_for(&["offline"]);
    second.wait_for(&["offline"]);

    server.kill();
    fs::remove_dir_all(server.disk()).unwrap();
    server.revive();
    first.wait_for_fault("is missing");
    first.run(&["sync", "setup"]).success();
    assert_eq!(Machine::joined(&invitation).texts(), ["offline"]);
    second.wait_until_well();
}

#[test]
fn a_cluster_loses_nothing_with_its_leader() {
    let Some(mut nodes) = Nats::cluster() else { return };
    let (first, second, invitation) = pair(&nodes[0]);
    first.record("before");
    second.wait_for(&["before"]);
    let leader = nodes[0].stream()["cluster"]["leader"].as_str().unwrap()["node".len()..].parse::<usize>().unwrap();
    nodes[leader].kill();
    let killed = Instant::now();
    first.record("during");
    second.record("during too");
    let all = ["before", "during", "during too"];
    first.wait_for(&all);
    second.wait_for(&all);
    assert!(killed.elapsed() < Duration::from_secs(15), "it took {:?}", killed.elapsed());
    assert_eq!(Machine::joined(&invitation).texts(), all);
}

#[test]
fn a_password_or_a_token_travels_in_the_invitation_and_nowhere_else() {
    let password = (&["-js", "--user", "me", "--pass", "p@ss,w0rd"][..], &["--user", "me"][..], "me:p%40ss%2Cw0rd");
    let token = (&["-js", "--auth", "p@ss,w0rd"][..], &["--token"][..], "p%40ss%2Cw0rd");
    for (arguments, options, in_url) in [password, token] {
        let Some(server) = Nats::start(arguments) else { return };
        let (first, url) = (Machine::new(), server.url());
        let setup = [&["sync", "setup", &url][..], options].concat();
        assert_refused(first.run(&setup[..3]), "wants a password or token");
        assert_refused(first.feed(&setup, "wrong\n"), "refuses the password or token");
        assert_eq!(first.status()["enabled"], false);
        let invitation = first.feed(&setup, "p@ss,w0rd\r\n").success();
        assert_eq!(first.set_up(&url.replace("//", &format!("//{in_url}@"))), invitation);
        first.record("let in");
        Machine::joined(&invitation).wait_for(&["let in"]);
        assert_eq!(first.status()["store"], url);
    }
}

#[test]
fn tls_checks_the_certificate() {
    if !has_program("openssl") {
        return;
    }
    let keys = Sandbox::new();
    let new = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
    let script = format!(
        "{new} -subj /CN=authority -keyout ca.key -out ca.pem && {new} -subj /CN=server -keyout server.key \
         -out server.pem -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    );
    Output::success(keys.script(&script));
    let [ca, certificate, key] =
        ["ca.pem", "server.pem", "server.key"].map(|name| format!("{}/{name}", keys.home().display()));
    let Some(server) = Nats::start(&["-js", "--tls", "--tlscert", &certificate, "--tlskey", &key]) else { return };
    let first = Machine::new();
    assert_refused(first.run(&["sync", "setup", &server.url()]), "--ca FILE");
    assert_refused(first.run(&["sync", "setup", &server.url(), "--ca", &key]), "holds no certificate");
    let invitation = first.run(&["sync", "setup", &server.url(), "--ca", &ca]).success();
    first.record("over TLS");
    Machine::joined(&invitation).wait_for(&["over TLS"]);
}

#[test]
fn a_server_that_cannot_serve_is_named_with_the_cause() {
    let (Some(server), machine) = (Nats::start(&[]), Machine::new()) else { return };
    assert_refused(machine.run(&["sync", "setup", &server.url()]), "JetStream turned off");
    assert_refused(machine.run(&["sync", "setup", &server.url().replace("nats:", "tls:")]), "cannot connect");
    assert_refused(machine.run(&["sync", "setup", &format!("nats://127.0.0.1:{}", free_port())]), "refused");
}
