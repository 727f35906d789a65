//! A store in NATS JetStream: one stream, with a subject for each object.

use std::time::Duration;

use async_nats::jetstream::ErrorCode;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::nats_connection::{Connection, Size};
use super::{Object, Store};
use crate::address::{Address, Nats};
use crate::error::{Error, Result};
use crate::key::is_store;
use crate::segment::MARKER;
use crate::wakeups::Wakeups;

/// A message is pushed before it is stored.
const LAG: Duration = Duration::from_secs(5);
const REPLICAS: usize = 3;
/// NATS's default, which the largest entry fits when it is compressed.
const PAYLOAD_BYTES: usize = 1 << 20;
const SMALL_BYTES: usize = 16 << 10;
const NOT_THERE: [ErrorCode; 3] =
    [ErrorCode::STREAM_NOT_FOUND, ErrorCode::NO_MESSAGE_FOUND, ErrorCode::SEQUENCE_NOT_FOUND];

pub struct Stream {
    connection: Connection,
    name: String,
    /// Of every subject.
    prefix: String,
}

impl Stream {
    pub fn new(address: &Nats, name: &str) -> Self {
        Self { connection: Connection::new(address.clone()), name: name.to_owned(), prefix: format!("{name}.") }
    }

    /// JetStream's reply, or None if it says that the stream or the message is not there.
    fn request(&mut self, subject: String, payload: Vec<u8>, size: Size) -> Result<Option<Value>> {
        let reply = self.connection.request(subject, payload, size)?;
        let address = &self.connection.address;
        let reply: Value = serde_json::from_slice(&reply)
            .map_err(|_| Error::Failed(format!("{address} gave a reply that is not JetStream's")))?;
        let Some(error) = reply.get("error") else { return Ok(Some(reply)) };
        let code = ErrorCode(error["err_code"].as_u64().unwrap_or(0));
        let cause = error["description"].as_str().unwrap_or("no cause is given");
        // Deleting what another machine has just deleted has no code of its own.
        if NOT_THERE.contains(&code) || code == ErrorCode::STREAM_MESSAGE_DELETE_FAILED && cause.contains("found") {
            return Ok(None);
        }
        let message = format!("JetStream at {address} refuses: {cause}");
        let is_passing = [ErrorCode::CLUSTER_NOT_AVAILABLE, ErrorCode::CLUSTER_NO_PEERS, ErrorCode::STREAM_OFFLINE];
        Err(if is_passing.contains(&code) { Error::Passing(message) } else { Error::Failed(message) })
    }

    fn api(&mut self, verb: &str, arguments: &Value, size: Size) -> Result<Option<Value>> {
        let payload = if arguments.is_null() { Vec::new() } else { arguments.to_string().into() };
        self.request(format!("$JS.API.STREAM.{verb}.{}", self.name), payload, size)
    }

    /// The sequence number and bytes of the `last_by_subj` or `next_by_subj` (the first) message of an object.
    fn message(&mut self, which: &str, name: &str) -> Result<Option<(u64, Vec<u8>)>> {
        let size = if name == MARKER { Size::Small } else { Size::Bulk };
        let reply = self.api("MSG.GET", &json!({ which: format!("{}{name}", self.prefix) }), size)?;
        Ok(reply.and_then(|reply| {
            let data = reply["message"]["data"].as_str().and_then(|data| STANDARD.decode(data).ok());
            Some((reply["message"]["seq"].as_u64()?, data.unwrap_or_default()))
        }))
    }

    /// Deletes an object's messages from the oldest up to the number `before`. Deleting overwrites a message on the
    /// server's disk, which neither purging nor a limit on the stream does.
    fn erase(&mut self, name: &str, before: u64) -> Result<()> {
        let mut erased = 0;
        while let Some((sequence, _)) = self.message("next_by_subj", name)?
            && (erased + 1..before).contains(&sequence)
        {
            self.api("MSG.DELETE", &json!({ "seq": sequence }), Size::Small)?;
            erased = sequence;
        }
        Ok(())
    }

    fn missing(&self) -> Error {
        Error::NoMarker(self.connection.address.to_string())
    }
}

impl Store for Stream {
    fn create(&mut self) -> Result<Address> {
        let (server, mut address) = (self.connection.server_info()?, self.connection.address.clone());
        if server.max_payload < PAYLOAD_BYTES {
            return Err(Error::Failed(format!(
                "{address} takes only small messages: set its max_payload to 1MB or more"
            )));
        }
        if self.api("INFO", &Value::Null, Size::Small)?.is_none() {
            let mut config = json!({ "name": self.name, "subjects": [format!("{}*", self.prefix)], "storage": "file" });
            config["num_replicas"] = if server.cluster.is_some() { REPLICAS } else { 1 }.into();
            let created = self.api("CREATE", &config, Size::Bulk);
            if created.is_err() && server.cluster.is_some() && server.connect_urls.len() < REPLICAS {
                config["num_replicas"] = 1.into();
                self.api("CREATE", &config, Size::Bulk)?;
            } else {
                created?;
            }
        }
        // From now on nobody in between can turn TLS off, and so read the password.
        address.tls |= server.tls_required;
        // A peer is announced by its number, which a certificate does not name.
        let is_new = |peer: &String| !address.tls && !address.servers.contains(peer);
        address.peers = server.connect_urls.into_iter().filter(is_new).collect();
        Ok(Address::Nats(address))
    }

    fn destroy(&mut self) -> Result<()> {
        self.api("DELETE", &Value::Null, Size::Bulk).map(drop)
    }

    fn neighbours(&mut self) -> Result<Vec<String>> {
        let reply = self.request("$JS.API.STREAM.NAMES".into(), Vec::new(), Size::Small)?.unwrap_or_default();
        let names = reply["streams"].as_array().into_iter().flatten().filter_map(Value::as_str);
        Ok(names.filter(|name| is_store(name)).map(str::to_owned).collect())
    }

    fn list(&mut self) -> Result<Vec<Object>> {
        let mut objects = Vec::new();
        loop {
            let arguments = json!({ "subjects_filter": ">", "offset": objects.len() });
            let reply = self.api("INFO", &arguments, Size::Bulk)?.ok_or_else(|| self.missing())?;
            let Some(page) = reply["state"]["subjects"].as_object() else { return Ok(objects) };
            for (subject, copies) in page {
                let name = subject.trim_start_matches(&self.prefix).to_owned();
                // It was put twice, and the later copy stands.
                if copies.as_u64() > Some(1)
                    && let Some((last, _)) = self.message("last_by_subj", &name)?
                {
                    self.erase(&name, last)?;
                }
                objects.push(Object { name, bytes: None, stamp: 0 });
            }
            if page.is_empty() || reply["total"].as_u64() <= Some(objects.len() as u64) {
                return Ok(objects);
            }
        }
    }

    fn get(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.message("last_by_subj", name)?.map(|(_, sealed)| sealed))
    }

    fn put(&mut self, name: &str, sealed: &[u8]) -> Result<()> {
        let size = if sealed.len() <= SMALL_BYTES { Size::Small } else { Size::Bulk };
        self.request(format!("{}{name}", self.prefix), sealed.to_vec(), size)?.map(drop).ok_or_else(|| self.missing())
    }

    fn delete(&mut self, name: &str) -> Result<()> {
        self.erase(name, u64::MAX)
    }

    fn watch(&mut self, wakeups: Wakeups) {
        self.connection.watch(self.prefix.clone(), wakeups);
    }

    fn lag(&self) -> Duration {
        LAG
    }
}
