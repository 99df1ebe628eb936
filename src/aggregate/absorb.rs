//! The pencil-and-paper method: a hop takes an ancestor of its prefixes, with exceptions.
//!
//! Taking an ancestor removes the hop's routes under it and any route on it, and costs one route
//! plus one for each gap that must keep the hop it inherits. Only forks of the trie can be best:
//! a node on the chain above one has the same routes and more gaps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::step::{Log, Why};
use crate::progress::{Cancelled, Progress};
use crate::table::{Drops, Fork, Hop, Prefix, Route, winners};

const NO_PARENT: u32 = u32::MAX;

/// A fork of the trie. Nodes are in preorder, so a subtree is a run of them.
struct Node {
    prefix: Prefix,
    route: Option<Route>,
    parent: u32,
    end: u32,
    /// The answer for its gaps: that of its own route, or else of the nearest above.
    inherited: Option<Hop>,
    /// The blocks under it that no longer route covers.
    gaps: u32,
    /// The routes under it that the present hop would lose by taking it.
    owned: u32,
    /// It lies in an absorbed block.
    settled: bool,
}

struct Absorber {
    nodes: Vec<Node>,
    exceptions: Vec<Route>,
}

pub(super) fn run(
    routes: &[Route],
    drops: Drops,
    log: &mut Log,
    progress: &Progress,
) -> Result<Vec<Route>, Cancelled> {
    let mut absorber =
        Absorber { nodes: Vec::with_capacity(2 * routes.len()), exceptions: Vec::new() };
    absorber.grow(routes, NO_PARENT, 0, drops.answer(None));
    let holders = absorber.nodes.iter().zip(0u32..);
    let mut by_hop: Vec<_> = holders.filter_map(|(node, at)| Some((node.route?.hop, at))).collect();
    by_hop.sort_unstable();
    let mut hops: Vec<_> = by_hop.chunk_by(|a, b| a.0 == b.0).collect();
    hops.sort_by_key(|holders| (Reverse(holders.len()), holders[0].1));
    let mut done = 0;
    for holders in hops.into_iter().filter(|holders| holders.len() > 1) {
        progress.report(done, routes.len())?;
        absorber.serve(holders[0].0, holders, log);
        done += holders.len();
    }
    let mut result: Vec<_> = absorber.nodes.iter().filter_map(|node| node.route).collect();
    result.append(&mut absorber.exceptions);
    result.sort_by_key(|route| route.prefix);
    Ok(result)
}

impl Absorber {
    /// Adds the nodes for some routes, and returns the gaps that they leave in their parent's side,
    /// which is `depth` bits long.
    fn grow(&mut self, routes: &[Route], parent: u32, depth: u8, above: Option<Hop>) -> u32 {
        let Some(Fork { prefix, own, sides }) = Fork::of(routes) else { return 1 };
        let (at, inherited) = (self.nodes.len(), own.map(|route| route.hop).or(above));
        let route = own.copied();
        self.nodes.push(Node {
            prefix,
            route,
            parent,
            end: 0,
            inherited,
            gaps: 0,
            owned: 0,
            settled: false,
        });
        let gaps = sides.map(|side| self.grow(side, at as u32, prefix.length() + 1, inherited));
        self.nodes[at].gaps = gaps[0] + gaps[1];
        self.nodes[at].end = self.nodes.len() as u32;
        u32::from(prefix.length() - depth) + if own.is_some() { 0 } else { self.nodes[at].gaps }
    }

    /// How many routes fewer there would be if the hop took this node.
    fn saving(&self, at: u32, hop: Hop) -> Option<u32> {
        let node = &self.nodes[at as usize];
        let exceptions = match node.inherited {
            _ if node.settled => return None,
            Some(inherited) if inherited == hop => 0,
            None if node.gaps > 0 => return None,
            _ => node.gaps,
        };
        (node.owned + u32::from(node.route.is_some()))
            .checked_sub(1 + exceptions)
            .filter(|&n| n > 0)
    }

    /// Visits the ancestors that would take a route of this hop with them: up to one with a route
    /// of another hop, or until `visit` has had enough.
    fn climb(&mut self, from: u32, hop: Hop, mut visit: impl FnMut(u32, &mut Node) -> bool) {
        let mut at = self.nodes[from as usize].parent;
        while let Some(node) = self.nodes.get_mut(at as usize) {
            if !visit(at, node) || node.route.is_some_and(|route| route.hop != hop) {
                return;
            }
            at = node.parent;
        }
    }

    /// Lets one hop take ancestors, the best first, while any saves.
    fn serve(&mut self, hop: Hop, holders: &[(Hop, u32)], log: &mut Log) {
        let mut candidates = Vec::new();
        for &(_, holder) in holders {
            if self.nodes[holder as usize].settled {
                continue;
            }
            self.climb(holder, hop, |at, node| {
                // Gaps only grow on the way up, so one hopeless ancestor ends the climb.
                let affordable = if node.inherited.is_some() { holders.len() } else { 0 };
                let hopeful = node.inherited == Some(hop) || node.gaps as usize <= affordable;
                if hopeful {
                    candidates.extend((node.owned == 0).then_some(at));
                    node.owned += 1;
                }
                hopeful
            });
        }
        let entry = |this: &Self, at: u32| {
            Some((this.saving(at, hop)?, this.nodes[at as usize].prefix.length(), Reverse(at)))
        };
        let several = |this: &Self, at: u32| {
            let node = &this.nodes[at as usize];
            node.owned > 1 || node.route.is_some_and(|route| route.hop == hop)
        };
        let entry = |this: &Self, at| entry(this, at).filter(|_| several(this, at));
        let mut queue: BinaryHeap<_> =
            candidates.iter().filter_map(|&at| entry(self, at)).collect();
        while let Some(best @ (_, _, Reverse(at))) = queue.pop() {
            if entry(self, at) == Some(best) {
                let changed = self.take(at, hop, log);
                queue.extend(changed.into_iter().filter_map(|at| entry(self, at)));
            }
        }
        candidates.into_iter().for_each(|at| self.nodes[at as usize].owned = 0);
    }

    /// Gives a node to the hop. Returns the ancestors whose savings that changes.
    fn take(&mut self, at: u32, hop: Hop, log: &mut Log) -> Vec<u32> {
        let Node { prefix, route: own, inherited, gaps, owned, end, .. } = self.nodes[at as usize];
        let (mut removed, mut added, mut inside) = (Vec::new(), Vec::new(), Vec::new());
        let mut shielded_until = 0;
        let mut next = at + 1;
        while next < end {
            let node = &mut self.nodes[next as usize];
            if let Some(route) = node.route.filter(|_| next >= shielded_until) {
                inside.push(route);
                if route.hop == hop && !node.settled {
                    removed.extend(node.route.take());
                } else {
                    shielded_until = node.end;
                }
            }
            next = if std::mem::replace(&mut node.settled, true) { node.end } else { next + 1 };
        }
        if let Some(other) = inherited.filter(|&other| other != hop) {
            let holes = winners(prefix, None, inside.iter()).filter(|s| s.winner.is_none());
            let holes = holes.flat_map(|hole| hole.range(prefix.family()).prefixes());
            added.extend(holes.map(|hole| Route::new(hole, other)));
            self.exceptions.extend(&added);
        }
        let node = &mut self.nodes[at as usize];
        node.settled = true;
        if own.is_none_or(|own| own.hop != hop) {
            node.route = Some(Route::new(prefix, hop));
            removed.extend(own);
            added.extend(node.route);
        }
        log.record(Why::Absorbed(prefix), &removed, &added);

        let mut changed = Vec::new();
        if own.is_none() {
            let mut above = node.parent;
            while let Some(node) = self.nodes.get_mut(above as usize) {
                node.gaps -= gaps;
                above = if node.route.is_some() { NO_PARENT } else { node.parent };
            }
        }
        if own.is_none_or(|own| own.hop == hop) {
            let lost = owned + u32::from(own.is_some());
            self.climb(at, hop, |above, node| {
                let counted = node.owned > 0;
                if counted {
                    node.owned -= lost;
                    changed.push(above);
                }
                counted
            });
        }
        changed
    }
}
