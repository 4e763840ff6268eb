//! Which functions of a group can reach themselves.

use crate::support::with_stack;

/// For each vertex, whether it lies on a cycle. This is Tarjan's algorithm for strongly connected
/// components.
pub(super) fn on_cycles(edges: &[Vec<usize>]) -> Vec<bool> {
    let mut tarjan = Tarjan {
        edges,
        lowest: vec![UNSEEN; edges.len()],
        path: Vec::new(),
        on_cycle: vec![false; edges.len()],
    };
    for vertex in 0..edges.len() {
        tarjan.visit(vertex);
    }
    tarjan.on_cycle
}

const UNSEEN: usize = usize::MAX;
const DONE: usize = usize::MAX - 1;

struct Tarjan<'e> {
    edges: &'e [Vec<usize>],
    /// The earliest position in `path` that each vertex is known to reach.
    lowest: Vec<usize>,
    path: Vec<usize>,
    on_cycle: Vec<bool>,
}

impl Tarjan<'_> {
    fn visit(&mut self, vertex: usize) {
        if self.lowest[vertex] != UNSEEN {
            return;
        }
        let position = self.path.len();
        self.lowest[vertex] = position;
        self.path.push(vertex);
        for &next in &self.edges[vertex] {
            with_stack(|| self.visit(next));
            self.lowest[vertex] = self.lowest[vertex].min(self.lowest[next]);
        }
        if self.lowest[vertex] == position {
            let is_cycle = self.path.len() > position + 1 || self.edges[vertex].contains(&vertex);
            for member in self.path.drain(position..) {
                (self.lowest[member], self.on_cycle[member]) = (DONE, is_cycle);
            }
        }
    }
}
