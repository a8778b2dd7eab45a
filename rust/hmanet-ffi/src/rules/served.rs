//! A rule that another process answers, over a Unix socket. `docs/rules.md` has the exchange.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, PoisonError};

use hmanet::parts::view::{NeighbourView, NodeView};
use hmanet_recording::FallibleRule;

/// The environment variable that names the socket.
const VARIABLE: &str = "HMANET_RULES";
/// The most bytes of an answer, or of the text of a failure.
const LONGEST: u64 = 1 << 16;

/// All nodes of a process share one connection for each rule.
static CONNECTIONS: Mutex<BTreeMap<String, BufReader<UnixStream>>> = Mutex::new(BTreeMap::new());

pub fn rule(name: &str) -> FallibleRule {
    let name = name.replace('\n', " ");
    Arc::new(move |node| {
        let failed = |error| format!("the election rule served:{name} cannot be asked: {error}");
        let answer = ask(&name, node).map_err(failed)?;
        match answer.strip_prefix('!') {
            Some(why) => Err(format!("the election rule has failed: {}", why.trim())),
            None => answer.trim().parse().map_err(|_| failed(io::Error::other(answer))),
        }
    })
}

fn connect(name: &str) -> io::Result<BufReader<UnixStream>> {
    let unset = || io::Error::other(format!("{VARIABLE} is not set; start the run from Python"));
    let mut stream = UnixStream::connect(std::env::var_os(VARIABLE).ok_or_else(unset)?)?;
    stream.write_all(format!("{name}\n").as_bytes())?;
    Ok(BufReader::new(stream))
}

fn ask(name: &str, node: &NodeView) -> io::Result<String> {
    let mut connections = CONNECTIONS.lock().unwrap_or_else(PoisonError::into_inner);
    let connection = match connections.entry(name.into()) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(new) => new.insert(connect(name)?),
    };
    // A server that refuses may have gone before this, and have left its reason.
    let written = connection.get_mut().write_all(json(node).as_bytes());
    let (mut answer, mut reader) = (Vec::new(), connection.take(LONGEST));
    if reader.read_until(b'\n', &mut answer)? == 0 {
        return written.and(Err(io::Error::other("its server has ended")));
    }
    if answer[0] == b'!' {
        _ = reader.read_to_end(&mut answer);
    }
    Ok(String::from_utf8_lossy(&answer).into())
}

fn number(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|it| it.is_finite()).map_or("null".into(), |it| format!("{it:?}"))
}

fn json(node: &NodeView) -> String {
    let vector = |it: Option<[f64; 3]>| {
        it.map_or("null".into(), |it| format!("[{}]", it.map(number).join(",")))
    };
    let neighbour = |it: &NeighbourView| {
        format!(
            r#"{{"address":{},"age":{},"cost":{},"signal":{},"signal_trend":{}}}"#,
            it.address.0,
            number(it.age),
            number(it.cost),
            number(it.signal),
            number(it.signal_trend),
        )
    };
    format!(
        concat!(
            r#"{{"time":{},"address":{},"energy":{},"position":{},"velocity":{},"mean_speed":{},"#,
            r#""queue":{},"role":"{}","time_in_role":{},"time_as_head":{},"neighbours":[{}]}}"#,
            "\n"
        ),
        number(node.time),
        node.address.0,
        number(node.energy),
        vector(node.position),
        vector(node.velocity),
        number(node.mean_speed),
        node.queue,
        node.role.name(),
        number(node.time_in_role),
        number(node.time_as_head),
        node.neighbours.iter().map(neighbour).collect::<Vec<_>>().join(","),
    )
}
