//! flookup's server: one word in each UDP datagram, and its results in the reply.

use std::io::{self, Write};
use std::net::UdpSocket;

use super::stream::Respond;
use super::{Responder, notice};
use crate::automaton::limits;
use crate::formats::text;
use crate::lookup::Workspace;

/// The most that a UDP datagram can carry.
const MAX_DATAGRAM: usize = 65_507;

/// Serves until the process is ended. A request that fails is reported, and the next is served.
pub(super) fn serve(responder: &Responder) -> io::Result<()> {
    let (address, port) = (responder.options.address.as_str(), responder.options.port);
    let socket = UdpSocket::bind((address, port)).map_err(|error| {
        io::Error::other(format!("cannot serve on {address} port {port}: {error}"))
    })?;
    let local = socket.local_addr()?;
    writeln!(
        io::stdout(),
        "Started flookup server on {} port {}",
        local.ip(),
        local.port()
    )?;
    let mut workspace = Workspace::default();
    let mut request = vec![0; MAX_DATAGRAM];
    loop {
        let served = socket.recv_from(&mut request).and_then(|(length, client)| {
            let reply = reply(responder, &request[..length], &mut workspace)?;
            socket.send_to(&reply, client)
        });
        if let Err(error) = served {
            notice(format!("a request was not answered: {error}"));
        }
    }
}

fn reply(responder: &Responder, request: &[u8], workspace: &mut Workspace) -> io::Result<Vec<u8>> {
    // Clients in C often send the zero that ends their string, or their whole buffer.
    let request = request.split(|&byte| byte == 0).next().unwrap_or_default();
    let request = text::decode(request.to_vec())?.text;
    let word = request.lines().next().unwrap_or_default();
    let mut reply = vec![0; MAX_DATAGRAM];
    let mut room = &mut reply[..];
    let written =
        limits::guard(|| responder.respond(word, workspace, &mut room)).unwrap_or_else(|halt| {
            *workspace = Workspace::default();
            responder.give_up(word, halt, &mut room)
        });
    let length = MAX_DATAGRAM - room.len();
    reply.truncate(length);
    if written.is_err() {
        reply.truncate(memchr::memrchr(b'\n', &reply).map_or(0, |end| end + 1));
        notice(format!(
            "the results of `{word:.60}` were cut to fit in a datagram"
        ));
    }
    Ok(reply)
}
