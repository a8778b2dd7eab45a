//! Mending and shortening a path with what a node's neighbours have said of their own.

use super::hello::Hello;
use super::neighbours::Neighbours;
use super::path::Path;
use crate::{Addr, Context, Instant};

/// `path`, with a way from this node over at most one other in place of some of its nodes. It saves
/// the most links that any does, and at least `saving`. It goes over no neighbour whose hello has
/// been missed, and believes what one says of its own links only if it has said so `since` a time.
pub fn bypass(
    cx: &Context,
    neighbours: &Neighbours<Hello>,
    path: &Path,
    saving: isize,
    since: Option<Instant>,
) -> Option<Path> {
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
            // The latest word is the likeliest to hold still, and heads have other work.
            let (relay, _) =
                relays.max_by_key(|&(node, it)| (it.advert.head != Some(node), it.heard_at))?;
            Some([&path[..=here], &[relay], &ahead[there..]].concat())
        });
    let direct = direct.filter(|&there| there as isize >= saving);
    Path::new(relayed.or_else(|| Some([&path[..=here], &ahead[direct?..]].concat()))?)
}
