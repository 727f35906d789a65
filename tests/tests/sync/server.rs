//! Real servers on loopback.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use editd_tests::{Sandbox, has_program, wait_until};
use serde_json::Value;

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub fn spawn_quietly(command: &mut Command) -> Child {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

pub struct Nats {
    pub sandbox: Sandbox,
    pub port: u16,
    monitor_port: u16,
    arguments: Vec<String>,
    process: Option<Child>,
}

impl Nats {
    /// None if the test is skipped.
    pub fn start(arguments: &[&str]) -> Option<Self> {
        let arguments = arguments.iter().map(|&argument| argument.to_owned()).collect();
        let mut server =
            Self { sandbox: Sandbox::new(), port: free_port(), monitor_port: free_port(), arguments, process: None };
        has_program("nats-server").then(|| server.revive())?;
        Some(server)
    }

    pub fn cluster() -> Option<Vec<Self>> {
        let routes = [(); 3].map(|()| format!("nats://127.0.0.1:{}", free_port()));
        let node = |(number, route): (usize, &String)| {
            let name = format!("node{number}");
            Self::start(&[
                "-js",
                "-n",
                &name,
                "--cluster_name",
                "test",
                "--cluster",
                route,
                "--routes",
                &routes.join(","),
            ])
        };
        let nodes: Vec<_> = routes.iter().enumerate().map(node).collect::<Option<_>>()?;
        let peers = |node: &Self| node.jetstream()["meta_cluster"]["replicas"].as_array().map(Vec::len);
        wait_until("the cluster has formed", || nodes.iter().any(|node| peers(node) == Some(2)));
        Some(nodes)
    }

    pub fn url(&self) -> String {
        format!("nats://127.0.0.1:{}", self.port)
    }

    pub fn disk(&self) -> PathBuf {
        self.sandbox.home().join("disk")
    }

    pub fn revive(&mut self) {
        let mut command = self.sandbox.command("nats-server");
        command.args(["-a", "127.0.0.1", "-p", &self.port.to_string(), "-m", &self.monitor_port.to_string()]);
        self.process = Some(spawn_quietly(command.arg("-sd").arg(self.disk()).args(&self.arguments)));
        wait_until("the server listens", || TcpStream::connect(("127.0.0.1", self.port)).is_ok());
    }

    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.kill().and_then(|()| process.wait()).unwrap();
        }
    }

    fn jetstream(&self) -> Value {
        let (mut monitor, mut reply) = (TcpStream::connect(("127.0.0.1", self.monitor_port)).unwrap(), String::new());
        monitor.write_all(b"GET /jsz?streams=true HTTP/1.0\r\n\r\n").unwrap();
        monitor.read_to_string(&mut reply).unwrap();
        serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    /// What the server says of its one stream.
    pub fn stream(&self) -> Value {
        self.jetstream()["account_details"][0]["stream_detail"][0].take()
    }
}

impl Drop for Nats {
    fn drop(&mut self) {
        self.kill();
    }
}
