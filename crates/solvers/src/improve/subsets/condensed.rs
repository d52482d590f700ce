//! A subset or pair problem as one in which all cycles count.
//!
//! Each component that a solution keeps becomes one vertex. Whatever leaves those vertices acyclic is a solution too.

use taustar_model::instance::{Instance, Kind, Scope, flags};

use super::block_order::labels_without;
use crate::kernel::Piece;

/// For a solution of a directed instance without special arcs.
pub fn condensed(instance: &Instance, set: &[u32]) -> Piece {
    let labels = labels_without(instance, set);
    let is_removed = flags(instance.weights.len(), set);
    let mut vertices: Vec<u32> = (0..instance.vertices as u32).collect();
    vertices.sort_by_key(|&vertex| labels[vertex as usize]);
    let is_alone = |vertex: u32| instance.kind == Kind::Fvs && is_removed[vertex as usize];
    let blocks: Vec<_> = vertices
        .chunk_by(|&a, &b| labels[a as usize] == labels[b as usize] && !is_alone(a))
        .collect();
    let mut numbers = vec![0; instance.vertices];
    for (number, &block) in (0..).zip(&blocks) {
        for &vertex in block {
            numbers[vertex as usize] = number;
        }
    }
    let ends = |&(tail, head): &(u32, u32)| (numbers[tail as usize], numbers[head as usize]);
    let (arcs, ids): (Vec<_>, Vec<u32>) = instance
        .arcs
        .iter()
        .map(ends)
        .zip(0..)
        .filter(|((tail, head), _)| tail != head)
        .unzip();
    let members: Vec<Vec<u32>> = match instance.kind {
        Kind::Fvs => blocks.iter().map(|block| block.to_vec()).collect(),
        _ => ids.into_iter().map(|arc| vec![arc]).collect(),
    };
    let weigh = |members: &Vec<u32>| {
        members
            .iter()
            .map(|&member| instance.weights[member as usize])
            .sum()
    };
    let kind = if instance.kind == Kind::Fvs {
        Kind::Fvs
    } else {
        Kind::Fes
    };
    let weights = members.iter().map(weigh).collect();
    Piece {
        instance: Instance {
            kind,
            vertices: blocks.len(),
            arcs,
            weights,
            scope: Scope::All,
        },
        set: (0..)
            .zip(&members)
            .filter(|(_, members)| is_removed[members[0] as usize])
            .map(|(id, _)| id)
            .collect(),
        members,
    }
}
