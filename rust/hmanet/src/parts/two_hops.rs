//! Repairing and shortening a path with the two-hop neighbourhood that hellos reveal.

use super::hello::Hello;
use super::neighbours::Neighbours;
use super::path::Path;
use crate::{Addr, Context, Instant};

/// The transmissions that a change of path must save, with fading and without.
const WORTHWHILE: (f32, f32) = (1.5, 0.5);

/// If the next link costs more than this, a better way is taken however old the hello that shows it.
const PRESSING: f32 = 3.0;

/// `path`, with some of its nodes replaced by a direct link from this node or by one relay. It
/// takes the bypass that saves the most hops, and at least `saving`. It uses no neighbour whose
/// hello has been missed, and a relay only if its last hello came after `since`.
///
/// Where links have costs, it saves the most transmissions instead, and under fading may use two
/// relays. A `saving` above 0 then asks for a gain that is worth a change, and any other for the
/// best way that does without the next link.
pub fn bypass(
    cx: &Context,
    neighbours: &Neighbours<Hello>,
    path: &Path,
    saving: isize,
    since: Option<Instant>,
) -> Option<Path> {
    if cx.links.are_measured() {
        return cheaper(cx, neighbours, path, saving, since);
    }
    let here = path.position(cx.me)?;
    let ahead = &path[here + 1..];
    let is_fresh = |node: Addr| neighbours.is_fresh(cx.now, node);
    let direct = ahead.iter().rposition(|&node| is_fresh(node));
    let least = direct.map_or(saving, |there| saving.max(there as isize + 1));
    let relayed =
        (0..ahead.len()).rev().take_while(|&there| there as isize > least).find_map(|there| {
            let relays = neighbours.two_way().filter(|&(node, relay)| {
                relay.advert.lists(ahead[there])
                    && Some(relay.heard_at) > since
                    && is_fresh(node)
                    && !path.contains(&node)
            });
            // Prefer a relay that is no head, as heads have other work, and then the most recent hello.
            let (relay, _) =
                relays.max_by_key(|&(node, it)| (it.advert.head != Some(node), it.heard_at))?;
            Some([&path[..=here], &[relay], &ahead[there..]].concat())
        });
    let direct = direct.filter(|&there| there as isize >= saving);
    Path::new(relayed.or_else(|| Some([&path[..=here], &ahead[direct?..]].concat()))?)
}

fn cheaper(
    cx: &Context,
    neighbours: &Neighbours<Hello>,
    path: &Path,
    saving: isize,
    since: Option<Instant>,
) -> Option<Path> {
    let (links, here) = (&cx.links, path.position(cx.me)?);
    let ahead = &path[here + 1..];
    let is_fresh = |node: Addr| neighbours.is_fresh(cx.now, node);
    let is_pressed = links.cost(*ahead.first()?) > PRESSING;
    let relays = neighbours.two_way().filter(|&(node, relay)| {
        (is_pressed || Some(relay.heard_at) > since) && is_fresh(node) && !path.contains(&node)
    });
    let relays: Vec<_> = relays.collect();

    let (mut best, mut old) = (None::<(f32, [Option<Addr>; 2], usize)>, 0.0);
    for (there, &node) in ahead.iter().enumerate() {
        old += links.along(&path[here + there..][..2]);
        let direct = is_fresh(node).then(|| (links.cost(node), [None; 2]));
        let listing = relays.iter().filter(|(_, relay)| relay.advert.lists(node));
        let relayed = listing.map(|&(addr, relay)| {
            // Penalise an old hello, which may be out of date, and a head, which has other work.
            let age = (cx.now - relay.heard_at).as_secs_f32().min(5.0);
            let burden = 0.02 * age + if relay.advert.head == Some(addr) { 0.1 } else { 0.0 };
            (links.along(&[cx.me, addr, node]) + burden, [Some(addr), None])
        });
        let twice = (links.are_fading() && (is_pressed || saving <= 0))
            .then(|| links.relays_to(node, path))
            .flatten();
        let twice =
            twice.filter(|([near, _], _)| is_fresh(*near)).map(|(two, cost)| (cost, two.map(Some)));
        for (cost, relay) in direct.into_iter().chain(relayed).chain(twice) {
            if best.is_none_or(|(gain, ..)| old - cost > gain) {
                best = Some((old - cost, relay, there));
            }
        }
    }
    let least = if links.are_fading() { WORTHWHILE.0 } else { WORTHWHILE.1 };
    let least = match saving {
        1.. => least,
        _ if links.carries(ahead[0]) => -least,
        _ => f32::NEG_INFINITY,
    };
    let (_, relay, there) = best.filter(|&(gain, ..)| gain >= least)?;
    Path::new([&path[..=here], relay[0].as_slice(), relay[1].as_slice(), &ahead[there..]].concat())
}
