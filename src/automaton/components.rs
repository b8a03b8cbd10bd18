//! Which nodes of a graph lie on a cycle together.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// The number of each node's strongly connected component. A link is on a cycle exactly when its
/// source and its target have the same.
pub fn components(node_count: usize, links: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let links = links.map(|(source, target)| (source as u32, target as u32));
    let mut numbers: Vec<usize> = (0..node_count).collect();
    for members in kosaraju_scc(&DiGraph::<(), ()>::from_edges(links)) {
        for member in &members {
            numbers[member.index()] = members[0].index();
        }
    }
    numbers
}
