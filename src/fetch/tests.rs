use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread::JoinHandle;

use super::*;

/// The digest of `abc`, from FIPS 180-2.
const ABC: Published = Published {
    path: "gsrc/hard/n10.pl",
    sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
};

/// A loopback server that gives these statuses and bodies in turn, and returns the requests.
fn serve(answers: &'static [(u16, &str)]) -> (Origin, JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = Origin::server(&format!("http://{}/", listener.local_addr().unwrap()));
    let answer = move |&(status, body): &(u16, &str)| {
        let (mut stream, _) = listener.accept().unwrap();
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let mut head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        // A body of `cut` is shorter than promised, and that of a 429 is the pause to ask for.
        let length = body.len() + usize::from(body == "cut");
        let pause = if status == 429 { body } else { "0" };
        let fields =
            format!("Content-Length: {length}\r\nRetry-After: {pause}\r\nConnection: close");
        write!(stream, "HTTP/1.1 {status} -\r\n{fields}\r\n\r\n{body}").unwrap();
        head.remove(0)
    };
    let server = std::thread::spawn(move || answers.iter().map(answer).collect());
    (origin, server)
}

#[test]
fn a_file_is_fetched_once_in_spite_of_a_hiccup() {
    let folder = tempfile::tempdir().unwrap();
    let (origin, server) = serve(&[(503, ""), (200, "abc")]);
    assert_eq!(ensure(ABC, &origin, folder.path()), Ok(true));
    assert_eq!(server.join().unwrap()[1], "GET /GSRC/HARD/n10.pl HTTP/1.1");
    assert_eq!(read(&folder.path().join(ABC.path)).unwrap(), b"abc");
    assert_eq!(ensure(ABC, &origin, folder.path()), Ok(false));
}

#[test]
fn pauses_grow_and_heed_the_server_until_the_attempts_run_out() {
    let pauses = |answers| {
        let (Origin::Server { url, agent }, _server) = serve(answers) else {
            unreachable!()
        };
        let mut pauses = Vec::new();
        let outcome = download(&agent, &url, |pause| pauses.push(pause.as_secs_f64()));
        (outcome.ok(), pauses)
    };
    let flaky = pauses(&[(200, "cut"), (429, "7"), (502, ""), (200, "abc")]);
    assert_eq!(flaky, (Some(b"abc".to_vec()), vec![0.5, 7.0, 2.0]));
    assert_eq!(pauses(&[(500, ""); 5]), (None, vec![0.5, 1.0, 2.0, 4.0]));
    assert_eq!(pauses(&[(429, "3600")]), (None, Vec::new()));
}

#[test]
fn a_wrong_or_missing_file_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (origin, _server) = serve(&[(200, "abd"), (404, "")]);
    for cause in ["SHA-256", "404"] {
        let error = ensure(ABC, &origin, folder.path()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_damaged_copy_is_replaced() {
    let (from, to) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    atomic::write(&from.path().join(ABC.path), "abc").unwrap();
    atomic::write(&to.path().join(ABC.path), "ab").unwrap();
    let origin = Origin::Folder(from.path().into());
    assert_eq!(ensure(ABC, &origin, to.path()), Ok(true));
    assert_eq!(read(&to.path().join(ABC.path)).unwrap(), b"abc");
}
