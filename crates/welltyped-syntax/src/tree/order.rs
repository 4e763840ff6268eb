//! The order in which a block's items are defined.
//!
//! Functions can be defined together, but a constant is computed at once, so whatever it uses
//! must come first. Tarjan's algorithm finds the groups of items that use each other, each after
//! those that it depends on. An item's *round* is then the most constants on any path from it.
//! Each round defines its functions together, and then its constants.

use super::{Item, ItemKind};
use crate::with_stack;

/// The positions of a block's items, in the order in which to define them. Each group is one
/// constant, or functions that are defined together. `uses` has the items that each one names.
/// The error is a constant that depends on itself.
pub fn item_groups(items: &[Item], uses: &[Vec<usize>]) -> Result<Vec<Vec<usize>>, usize> {
    let is_const = |item: &Item| matches!(item.kind, ItemKind::Const { .. });
    let is_const: Vec<bool> = items.iter().map(is_const).collect();
    let (rounds, mut order) = (rounds(uses, &is_const)?, Vec::from_iter(0..items.len()));
    order.sort_by_key(|&item| (rounds[item], is_const[item]));
    let groups = order.chunk_by(|&a, &b| !is_const[a] && !is_const[b]);
    Ok(groups.map(<[usize]>::to_vec).collect())
}

/// The round of each item, given what each uses. The error is a constant that depends on itself.
fn rounds(uses: &[Vec<usize>], is_const: &[bool]) -> Result<Vec<usize>, usize> {
    let mut tarjan = Tarjan {
        uses,
        is_const,
        depths: vec![None; uses.len()],
        rounds: vec![None; uses.len()],
        open: Vec::new(),
    };
    for item in 0..uses.len() {
        tarjan.visit(item)?;
    }
    Ok(tarjan.rounds.into_iter().flatten().collect())
}

struct Tarjan<'u> {
    uses: &'u [Vec<usize>],
    is_const: &'u [bool],
    /// Where in `open` each item was put.
    depths: Vec<Option<usize>>,
    rounds: Vec<Option<usize>>,
    /// The items that have been seen, but whose group is not complete.
    open: Vec<usize>,
}

impl Tarjan<'_> {
    /// The least depth of an open item that `item` leads to.
    fn visit(&mut self, item: usize) -> Result<usize, usize> {
        match (self.rounds[item], self.depths[item]) {
            (Some(_), _) => return Ok(usize::MAX),
            (None, Some(depth)) => return Ok(depth),
            (None, None) => {}
        }
        let depth = self.open.len();
        self.depths[item] = Some(depth);
        self.open.push(item);
        let mut least = depth;
        for &used in &self.uses[item] {
            least = least.min(with_stack(|| self.visit(used))?);
        }
        if least < depth {
            return Ok(least);
        }
        let (group, mut round) = (self.open.split_off(depth), 0);
        for &used in group.iter().flat_map(|&member| &self.uses[member]) {
            match self.rounds[used] {
                Some(earlier) => round = round.max(earlier + usize::from(self.is_const[used])),
                None if self.is_const[used] => return Err(used),
                None => {}
            }
        }
        group
            .into_iter()
            .for_each(|member| self.rounds[member] = Some(round));
        Ok(usize::MAX)
    }
}
