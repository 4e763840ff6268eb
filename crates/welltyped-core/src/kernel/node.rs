//! The typing rules: one variant each.

use super::*;

/// The outermost construct of a [`Term<G, T>`]. Get one from [`Term::open`].
///
/// `'a` and `'b` name the types and environments that a variant keeps to itself.
// `repr(u8)` fixes the layout, and every field is transparent over index-free data, so all
// instances of this enum have the same layout.
#[repr(u8)]
#[non_exhaustive]
pub enum Node<'a, 'b, G, T> {
    /// A constant.
    Lit(Value<T>),
    /// A variable.
    Var(Var<G, T>),
    /// The current value of a `let mut` variable.
    Read(Var<G, Mut<T>>),
    /// An operator, a constructor, a field or a host function, applied to all its arguments.
    Prim(Prim<Hidden<'a>, T>, Args<G, Hidden<'a>>),
    /// `if`, and also `&&` and `||`.
    If(Term<G, bool>, Term<G, T>, Term<G, T>),
    /// `let pattern = value; body`. With the pattern `_`, it is `value; body`.
    Let(
        Pat<Hidden<'a>, G, Hidden<'b>>,
        Term<G, Hidden<'a>>,
        Term<Hidden<'b>, T>,
    ),
    /// `match`. It faults if no arm applies.
    Match(Term<G, Hidden<'a>>, Box<[Arm<G, Hidden<'a>, T>]>),
    /// A closure. It copies the variables that it uses, `let mut` ones too.
    Lambda(Lambda<G, T>),
    /// A call. The function is evaluated first.
    Call(
        Is<Hidden<'a>, Fun<Hidden<'b>, T>>,
        Term<G, Hidden<'a>>,
        Args<G, Hidden<'b>>,
    ),
    /// Functions that can call each other, then a body that can call them.
    Rec(Functions<G, Hidden<'a>>, Term<Hidden<'a>, T>),
    /// `place = prim(place, operand)`, in place: `=`, `+=` and `push` differ in the primitive.
    /// The operand is evaluated first, then the place's indices, and then the place is read.
    Assign(
        Is<(), T>,
        Place<G, Hidden<'a>>,
        Prim<(Hidden<'a>, Hidden<'b>), Hidden<'a>>,
        Term<G, Hidden<'b>>,
    ),
    /// `while condition { body }`.
    While(Is<(), T>, Term<G, bool>, Term<G, ()>),
    /// `for pattern in items { body }`.
    For(
        Is<(), T>,
        Pat<Hidden<'a>, G, Hidden<'b>>,
        Over<G, Hidden<'a>>,
        Term<Hidden<'b>, ()>,
    ),
}

/// What a `for` loop runs over, giving items of type `A`.
#[repr(u8)]
#[non_exhaustive]
pub enum Over<G, A> {
    /// `start..end`.
    Range(Is<i64, A>, Term<G, i64>, Term<G, i64>),
    /// `start..=end`.
    RangeInclusive(Is<i64, A>, Term<G, i64>, Term<G, i64>),
    /// The elements of a vector.
    Elements(Term<G, Vec<A>>),
}

clone_variants!(Over<G, A>: Range(is, start, end) RangeInclusive(is, start, end) Elements(vector));

clone_variants! { Node<'a, 'b, G, T>:
    Lit(a) Var(a) Read(a) Prim(a, b) If(a, b, c) Let(a, b, c) Match(a, b) Lambda(a) Call(a, b, c)
    Rec(a, b) Assign(a, b, c, d) While(a, b, c) For(a, b, c, d)
}

impl<G, T> Node<'_, '_, G, T> {
    /// Visits each direct subterm, in the order of evaluation, with the proof of how many binders
    /// it is under. The subterms of a closure are its body.
    pub fn for_each_child(
        &self,
        mut visit: impl for<'h> FnMut(&SomeTerm<Hidden<'h>>, Extends<G, Hidden<'h>>),
    ) {
        self.children(|child, binders| {
            visit(SomeTerm::assume_ref(child), Extends::assume(binders))
        });
    }

    /// The opcode of any node of this variant.
    pub(crate) fn opcode(&self) -> Opcode {
        // SAFETY: a `repr(u8)` enum starts with its discriminant.
        Opcode::variant(unsafe { *std::ptr::from_ref(self).cast::<u8>() })
    }

    /// The `let mut` or plain variable that the node itself names.
    pub(crate) fn variable(&self) -> Option<usize> {
        match self {
            Node::Var(var) => Some(var.0),
            Node::Read(var) => Some(var.0),
            Node::Assign(_, place, ..) => Some(place.0.var),
            _ => None,
        }
    }

    /// The same visit without indices. Every summary of a term rests on it.
    pub(super) fn children<'n>(&'n self, mut visit: impl FnMut(&'n RawTerm, usize)) {
        match self {
            Node::Lit(_) | Node::Var(_) | Node::Read(_) => {}
            Node::Prim(_, args) => args.0.iter().for_each(|arg| visit(arg, 0)),
            Node::If(test, yes, no) => [&test.0, &yes.0, &no.0].iter().for_each(|it| visit(it, 0)),
            Node::Let(pat, value, body) => {
                visit(&value.0, 0);
                visit(&body.0, pat.0.binder_count());
            }
            Node::Match(subject, arms) => {
                visit(&subject.0, 0);
                for arm in arms.iter().map(|arm| &arm.0) {
                    let terms = arm.guard.iter().chain([&arm.body]);
                    terms.for_each(|term| visit(term, arm.pat.binder_count()));
                }
            }
            Node::Lambda(lambda) => visit(&lambda.0.body, lambda.0.binds),
            Node::Call(_, function, args) => {
                visit(&function.0, 0);
                args.0.iter().for_each(|arg| visit(arg, 0));
            }
            Node::Rec(functions, body) => {
                let lambdas = &functions.0.lambdas;
                for lambda in lambdas {
                    visit(&lambda.body, lambdas.len() + lambda.binds);
                }
                visit(&body.0, lambdas.len());
            }
            Node::Assign(_, place, _, operand) => {
                visit(&operand.0, 0);
                for step in place.steps() {
                    if let PlaceStep::Index(index) = step {
                        visit(&index.0, 0);
                    }
                }
            }
            Node::While(_, test, body) => [&test.0, &body.0].iter().for_each(|it| visit(it, 0)),
            Node::For(_, pat, over, body) => {
                match over {
                    Over::Range(_, start, end) | Over::RangeInclusive(_, start, end) => {
                        visit(&start.0, 0);
                        visit(&end.0, 0);
                    }
                    Over::Elements(vector) => visit(&vector.0, 0),
                }
                visit(&body.0, pat.0.binder_count());
            }
        }
    }
}
