//! The backbone: how a head reaches the heads of the clusters next to its own.
//!
//! Two clusters touch when a link joins a node of each. Their heads are then at most three links
//! apart, and each sees that link in its neighbours' hellos. Joining every such pair of heads,
//! directly, by a gateway or by a pair of gateways, connects the backbone whenever the network is
//! connected.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::hello::{Group, Hello, Relay};
use super::neighbours::Neighbours;
use super::rates::Rates;
use crate::Addr;

/// The way from one head to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// They are neighbours.
    Direct,
    /// Over one gateway.
    Gateway(Addr),
    /// Over two gateways, the nearer first.
    Pair(Addr, Addr),
}

/// The best link from the head `me` to each head whose cluster touches its own.
///
/// The link with the fewest gateways wins, where each high-cost hop counts as two more. Ties go to
/// the higher rate, then to the gateway that reaches more clusters, and then to lower addresses, so
/// that both heads tend to choose the same few nodes.
pub fn links(me: Addr, neighbours: &Neighbours<Hello>, rates: &Rates) -> BTreeMap<Addr, Link> {
    let mut best = BTreeMap::new();
    let mut offer = |head: Addr, link: Link, clusters_reached: usize| {
        let (gateways, low, high) = match link {
            Link::Direct => (0, head, head),
            Link::Gateway(only) => (1, only, only),
            Link::Pair(near, far) => (2, near.min(far), near.max(far)),
        };
        let cost = (
            gateways + 2 * dearness(neighbours, link, head),
            Reverse(rates.hoped_for(link, head)),
            Reverse(clusters_reached),
            low,
            high,
        );
        if head != me && best.get(&head).is_none_or(|&(old, _)| cost < old) {
            best.insert(head, (cost, link));
        }
    };
    for (addr, neighbour) in neighbours.two_way() {
        let hello = &neighbour.advert;
        if hello.head == Some(addr) {
            // Clusters beyond another head are reached through that head.
            offer(addr, Link::Direct, 0);
            continue;
        }
        for Group { head, nodes } in &hello.clusters {
            let Some(head) = *head else { continue };
            if nodes.contains(&head) {
                offer(head, Link::Gateway(addr), hello.clusters.len());
            } else if let Some(&partner) =
                nodes.iter().find(|&&node| node != me).filter(|_| hello.head == Some(me))
            {
                offer(head, Link::Pair(addr, partner), hello.clusters.len());
            }
        }
    }
    best.into_iter().map(|(head, (_, link))| (head, link)).collect()
}

/// The number of high-cost hops among the first two on the way to `head`. A direct link counts as 0.
fn dearness(neighbours: &Neighbours<Hello>, link: Link, head: Addr) -> usize {
    let (near, far) = match link {
        Link::Direct => return 0,
        Link::Gateway(only) => (only, head),
        Link::Pair(near, far) => (near, far),
    };
    neighbours.get(near).map_or(0, |it| usize::from(it.is_dear()) + usize::from(it.finds_dear(far)))
}

/// The gateways on `links`, each named once.
pub fn relays(links: impl IntoIterator<Item = Link>) -> Vec<Relay> {
    let mut relays = BTreeMap::new();
    for link in links {
        let (gateway, partner) = match link {
            Link::Direct => continue,
            Link::Gateway(only) => (only, None),
            Link::Pair(near, far) => (near, Some(far)),
        };
        relays.entry(gateway).or_insert_with(|| Relay::alone(gateway)).partners.extend(partner);
    }
    relays.into_values().collect()
}
