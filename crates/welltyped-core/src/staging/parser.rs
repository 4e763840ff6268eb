//! The primitive behind `parse`, for a front end that can load text.

use super::fragment::{NODE_BYTES, Origin, SomeCode, Tree, failure};
use super::meaning::distinct_nodes;
use crate::kernel::{Prim, Rep, Row, SomeTerm, Value};
use crate::runtime::{About, Context, Dyn, Effects, Fault, Notation, Op, SomeRep};
use frunk::HNil;
use std::error::Error;
use std::sync::Arc;

/// About the most memory that loading takes for each byte of text.
const LOADING_BYTES: usize = 512;

/// `load` gives the term, why the text is rejected, or a fault that stops the run. What it
/// runs meanwhile spends the caller's budget, and the text costs a unit of fuel for each byte.
#[doc(hidden)]
pub fn parser<E: Error + Send + Sync + 'static>(
    load: impl Fn(&str) -> Result<Result<SomeTerm<HNil>, (String, E)>, Fault> + Send + Sync + 'static,
) -> Prim<(String,), Dyn<HNil>> {
    // The text's splices can call any function of the host's.
    let effects = Effects::ACTS | Effects::LOOPS | Effects::FAULTS | Effects::RETAINS;
    let about = About::new(Op::Host, Notation::Function, "parse").with_effects(effects);
    let meaning = move |_: &str, args: &Row<(String,)>, cx: &mut Context<'_>| {
        let text = args.parts().0.as_str();
        cx.spend(1 + text.len() as u64)?;
        cx.reserve(text.len().saturating_mul(LOADING_BYTES))?;
        Ok(Value::new(Dyn::of(match cx.as_host(|| load(text))? {
            Ok(term) => {
                // The term's locations keep the text.
                let nodes = term.open(|term| distinct_nodes(term) + text.len() / NODE_BYTES);
                SomeCode::of_tree(Tree::new((&term).into(), []), nodes)
            }
            Err((reason, cause)) => SomeCode::holding(
                SomeRep::UNIT,
                Origin::Failed(failure(reason).because(Arc::new(cause))),
                NODE_BYTES + text.len(),
            ),
        })))
    };
    Prim::from_closure(about, Rep::of(), Rep::of(), meaning)
}
