//! A connection to NATS for code that blocks. One thread runs async-nats.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::rustls::pki_types::CertificateDer;
use async_nats::rustls::pki_types::pem::PemObject;
use async_nats::rustls::{ClientConfig, RootCertStore};
use async_nats::{Client, ConnectErrorKind, ConnectOptions, Event, Request, RequestErrorKind, ServerInfo};
use futures_util::StreamExt;
use tokio::runtime::{Builder, Handle};
use tokio::task::JoinHandle;

use crate::address::{Login, Nats};
use crate::error::{Error, Result};
use crate::wakeups::Wakeups;

/// Short, since a cluster says nothing to a request that came while it had no leader.
const TIMEOUT: Duration = Duration::from_secs(2);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(128);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
const PING_INTERVAL: Duration = Duration::from_secs(20);
/// Pushed messages that wait in async-nats. More are dropped, and fetched by a round.
const PUSH_BACKLOG: usize = 64;

static RUNTIME: LazyLock<Handle> = LazyLock::new(|| {
    let runtime = Builder::new_current_thread().enable_all().build().expect("an event loop can be made");
    let handle = runtime.handle().clone();
    std::thread::spawn(move || runtime.block_on(std::future::pending::<()>()));
    handle
});

/// Connects when first used, and anew after a fault: that names the cause, and leaves a link that died in sleep.
pub struct Connection {
    pub address: Nats,
    /// The prefix of the subjects to hear of, and whom to tell.
    watch: Option<(String, Wakeups)>,
    link: Option<Link>,
    /// For requests that move a segment. It follows the speed of the line.
    bulk_timeout: Duration,
}

struct Link {
    client: Client,
    listener: Option<JoinHandle<()>>,
}

impl Drop for Link {
    fn drop(&mut self) {
        self.listener.iter().for_each(JoinHandle::abort);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Small,
    Bulk,
}

impl Connection {
    pub fn new(address: Nats) -> Self {
        Self { address, watch: None, link: None, bulk_timeout: TIMEOUT }
    }

    pub fn watch(&mut self, prefix: String, wakeups: Wakeups) {
        (self.watch, self.link) = (Some((prefix, wakeups)), None);
    }

    pub fn server_info(&mut self) -> Result<ServerInfo> {
        Ok(self.client()?.server_info())
    }

    pub fn request(&mut self, subject: String, payload: Vec<u8>, size: Size) -> Result<Vec<u8>> {
        let (client, started) = (self.client()?, Instant::now());
        let timeout = if size == Size::Bulk { self.bulk_timeout } else { TIMEOUT };
        let request = Request::new().payload(payload.into()).timeout(Some(timeout));
        let reply = RUNTIME.block_on(client.send_request(subject, request));
        if size == Size::Bulk {
            self.bulk_timeout = (started.elapsed() * 3).max(timeout * 3 / 4).clamp(TIMEOUT, LONGEST_TIMEOUT);
        }
        reply.map(|reply| reply.payload.into()).map_err(|error| {
            self.link = None;
            let address = &self.address;
            match error.kind() {
                RequestErrorKind::MaxPayloadExceeded => Error::Failed(format!(
                    "{address} refuses a segment for its size: set its max_payload to 1MB or more"
                )),
                _ if !client.server_info().jetstream => {
                    Error::Failed(format!("{address} has JetStream turned off: start nats-server with -js"))
                }
                _ => Error::Passing(format!(
                    "JetStream at {address} does not answer ({}): it may have no leader, or this login no permission",
                    error.kind()
                )),
            }
        })
    }

    fn client(&mut self) -> Result<Client> {
        let link = match self.link.take().filter(|link| link.client.connection_state() == State::Connected) {
            Some(link) => link,
            None => RUNTIME.block_on(self.connect())?,
        };
        Ok(self.link.insert(link).client.clone())
    }

    async fn connect(&self) -> Result<Link> {
        let address = &self.address;
        let servers: Vec<_> = address.servers.iter().chain(&address.peers).collect();
        let client = self.options()?.connect(servers).await.map_err(|error| {
            Error::Failed(match error.kind() {
                ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => match address.login {
                    Some(_) => format!("{address} refuses the password or token"),
                    None => format!("{address} wants a password or token: give `sync setup` --user NAME or --token"),
                },
                _ if error.to_string().contains("UnknownIssuer") => {
                    format!("the certificate of {address} is from an unknown issuer: give `sync setup` --ca FILE")
                }
                _ => format!("cannot connect to {address}: {error}"),
            })
        })?;
        let Some((prefix, wakeups)) = self.watch.clone() else { return Ok(Link { client, listener: None }) };
        let subscribed = client.subscribe(format!("{prefix}*")).await;
        let mut messages =
            subscribed.map_err(|error| Error::Passing(format!("cannot listen to {address}: {error}")))?;
        let listener = RUNTIME.spawn(async move {
            // What was sent while there was no connection is only in the listing.
            wakeups.want_round();
            while let Some(message) = messages.next().await {
                wakeups.pushed(message.subject.trim_start_matches(&prefix), &message.payload);
            }
        });
        Ok(Link { client, listener: Some(listener) })
    }

    fn options(&self) -> Result<ConnectOptions> {
        let wakeups = self.watch.as_ref().map(|(_, wakeups)| wakeups.clone());
        let mut options = ConnectOptions::new()
            .name("editd")
            .no_echo()
            .retain_servers_order()
            .require_tls(self.address.tls)
            .connection_timeout(CONNECT_TIMEOUT)
            .ping_interval(PING_INTERVAL)
            .subscription_capacity(PUSH_BACKLOG)
            // A link that has been given up must not go on trying.
            .max_reconnects(self.address.servers.len() + self.address.peers.len())
            .event_callback(move |event| {
                if matches!(event, Event::Disconnected | Event::Connected | Event::SlowConsumer(_)) {
                    wakeups.iter().for_each(Wakeups::want_round);
                }
                async {}
            });
        if let Some(pem) = &self.address.ca {
            options = options.tls_client_config(trusting(pem)?);
        }
        Ok(match self.address.login.clone() {
            Some(Login::Password { user, password }) => options.user_and_password(user, password),
            Some(Login::Token(token)) => options.token(token),
            None => options,
        })
    }
}

fn trusting(pem: &str) -> Result<ClientConfig> {
    let mut roots = RootCertStore::empty();
    if roots.add_parsable_certificates(CertificateDer::pem_slice_iter(pem.as_bytes()).flatten()).0 == 0 {
        return Err(Error::Failed("the file given with --ca holds no certificate in PEM form".into()));
    }
    #[allow(deprecated, reason = "it picks the provider that async-nats uses for the system's certificates")]
    let builder = ClientConfig::builder();
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}
