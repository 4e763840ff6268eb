//! Which lanes reach each part of a formula.
//!
//! The paths form a tree, in which a child has those of its parent's lanes that pass a test. Where
//! two paths meet, only the tests below their last common ancestor are needed to tell them apart.
//! When their union is all of that ancestor, as after an `if`, it becomes the path again. So
//! masks stay small, and most are never computed.

use super::graph::{Binary, FALSE, Graph, Node, TRUE, Word};
use std::collections::HashMap;
use std::ops::Not;

/// A condition on each lane: a word's lowest bit, or the negation of that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Test {
    word: Word,
    is_negated: bool,
}

const ALWAYS: Test = Test {
    word: TRUE,
    is_negated: false,
};

impl From<Word> for Test {
    fn from(word: Word) -> Self {
        match word {
            FALSE => !ALWAYS,
            _ => Test { word, ..ALWAYS },
        }
    }
}

impl Not for Test {
    type Output = Test;

    fn not(self) -> Test {
        Test {
            is_negated: !self.is_negated,
            ..self
        }
    }
}

/// A set of lanes. The default has all of them.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Path(usize);

#[derive(Clone, Copy)]
struct Fork {
    parent: Path,
    /// Meaningful only in the parent's lanes.
    test: Test,
    /// Meaningful in every lane.
    mask: Test,
}

pub struct Paths {
    pub graph: Graph,
    /// Each comes after its parent.
    forks: Vec<Fork>,
    /// These nodes are in no branch, so they are never skipped and can be shared.
    logic: HashMap<(Binary, [Word; 2]), Word>,
    /// How many forks have been climbed, which is not linear in the worst case.
    pub effort: usize,
}

impl Paths {
    pub fn new() -> Self {
        let root = Fork {
            parent: Path::default(),
            test: ALWAYS,
            mask: ALWAYS,
        };
        Paths {
            graph: Graph::default(),
            forks: vec![root],
            logic: HashMap::new(),
            effort: 0,
        }
    }

    fn logic(&mut self, op: Binary, words: [Word; 2]) -> Word {
        let known = self.logic.entry((op, words));
        *known.or_insert_with(|| self.graph.push(Node::Binary(op, words)))
    }

    fn and(&mut self, a: Test, b: Test) -> Test {
        if a == ALWAYS || b == !ALWAYS {
            return b;
        }
        if b == ALWAYS || a == !ALWAYS {
            return a;
        }
        match (a.is_negated, b.is_negated) {
            (false, false) => self.logic(Binary::And, [a.word, b.word]).into(),
            (false, true) => self.logic(Binary::Without, [a.word, b.word]).into(),
            (true, false) => self.logic(Binary::Without, [b.word, a.word]).into(),
            (true, true) => !Test::from(self.logic(Binary::Or, [a.word, b.word])),
        }
    }

    fn or(&mut self, a: Test, b: Test) -> Test {
        !self.and(!a, !b)
    }

    /// The lanes of `parent` that pass `test`.
    pub fn fork(&mut self, parent: Path, test: Test) -> Path {
        if test == ALWAYS {
            return parent;
        }
        let mask = self.and(self.forks[parent.0].mask, test);
        self.forks.push(Fork { parent, test, mask });
        Path(self.forks.len() - 1)
    }

    /// A word that is true in exactly the lanes of `path`.
    pub fn mask(&mut self, path: Path) -> Word {
        match self.forks[path.0].mask {
            mask if mask.is_negated => self.logic(Binary::Xor, [mask.word, TRUE]),
            mask => mask.word,
        }
    }

    pub fn select(&mut self, test: Test, yes: Word, no: Word) -> Word {
        if test.is_negated {
            return self.select(!test, no, yes);
        }
        match test.word == TRUE || yes == no {
            true => yes,
            false => self.graph.push(Node::Select([test.word, yes, no])),
        }
    }

    /// The union of two paths that share no lane, and a test that holds in the first's lanes only.
    pub fn meet(&mut self, first: Path, second: Path) -> (Path, Test) {
        // For each side: an ancestor, the test just below it, and all the tests below that one.
        let mut sides = [first, second].map(|path| (path, ALWAYS, ALWAYS));
        while sides[0].0 != sides[1].0 {
            let younger = usize::from(sides[1].0.0 > sides[0].0.0);
            let (path, top, rest) = sides[younger];
            let Fork { parent, test, .. } = self.forks[path.0];
            sides[younger] = (parent, test, self.and(top, rest));
            self.effort += 1;
        }
        let [(ancestor, a, below_a), (_, b, below_b)] = sides;
        let (in_first, in_second) = (self.and(a, below_a), self.and(b, below_b));
        let (in_either, choice) = match a == !b {
            true if below_a == ALWAYS => (self.or(a, below_b), a),
            true if below_b == ALWAYS => (self.or(b, below_a), a),
            true => (self.or(in_first, in_second), a),
            false if in_first == !in_second => (ALWAYS, in_first),
            false => (self.or(in_first, in_second), in_first),
        };
        (self.fork(ancestor, in_either), choice)
    }
}
