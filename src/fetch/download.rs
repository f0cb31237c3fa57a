//! Getting one file from a server, in spite of faults that pass.

use std::io::ErrorKind;
use std::time::Duration;

use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::MOST_BYTES;

const TIMEOUT: Duration = Duration::from_secs(120);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);
const ATTEMPTS: u32 = 5;
/// It doubles with each attempt.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// A server that asks for more is given up.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub fn agent(url: &str) -> Agent {
    // ring compiles in a fraction of the time of ureq's default, AWS-LC.
    // It lacks post-quantum key exchange, which public files with known digests do not need.
    #[allow(deprecated)]
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into())
        .root_certs(trusted_roots())
        .build();
    let mut config = Agent::config_builder()
        .tls_config(tls)
        .http_status_as_error(false)
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_global(Some(TIMEOUT));
    let uri = url.parse::<ureq::http::Uri>().unwrap_or_default();
    if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
        config = config.proxy(None);
    }
    config.build().into()
}

/// The system's, which include those of a company's proxy. A bare container has none, and gets
/// Mozilla's.
fn trusted_roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs().certs;
    match found.is_empty() {
        true => RootCerts::WebPki,
        false => (found
            .iter()
            .map(|der| Certificate::from_der(der).to_owned()))
        .into(),
    }
}

/// `pause` lets time pass between attempts.
pub fn download(
    agent: &Agent,
    url: &str,
    mut pause: impl FnMut(Duration),
) -> Result<Vec<u8>, ureq::Error> {
    let mut attempts = 0;
    loop {
        let mut wait = FIRST_PAUSE * (1 << attempts);
        attempts += 1;
        let outcome = agent.get(url).call().and_then(|response| {
            if !response.status().is_success() {
                let asked = response.headers().get("retry-after");
                let seconds = asked.and_then(|value| value.to_str().ok()?.parse().ok());
                wait = wait.max(Duration::from_secs(seconds.unwrap_or(0)));
                return Err(ureq::Error::StatusCode(response.status().as_u16()));
            }
            let body = response.into_body().into_with_config();
            body.limit(MOST_BYTES).read_to_vec()
        });
        match outcome {
            Err(why) if may_pass(&why) && attempts < ATTEMPTS && wait <= LONGEST_PAUSE => {
                pause(wait)
            }
            settled => return settled,
        }
    }
}

fn may_pass(error: &ureq::Error) -> bool {
    use ureq::Error::{ConnectionFailed, HostNotFound, Io, Protocol, StatusCode, Timeout};
    match error {
        // This is how a refused certificate arrives.
        Io(cause) => cause.kind() != ErrorKind::InvalidData,
        StatusCode(status) => matches!(status, 408 | 429 | 500..),
        Timeout(_) | ConnectionFailed | HostNotFound | Protocol(_) => true,
        _ => false,
    }
}
