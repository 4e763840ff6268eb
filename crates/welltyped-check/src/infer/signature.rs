//! A program's type as text, with the environments of its code, which a term does not keep.

use welltyped_core::with_stack;

use super::Checker;
use super::flow::{Flow, Site};
use crate::types::{Former, Head, Ty};

/// Sharing can make a type far longer than its program.
const LONGEST: usize = 1 << 16;

impl Checker<'_> {
    pub(super) fn signature(&mut self, ty: Ty, site: Site, flow: &Flow, text: &mut String) {
        let (former, mut parts) = match self.types.head(ty) {
            _ if text.len() > LONGEST => return text.push('…'),
            Head::Unknown => return text.push_str("()"),
            Head::Atom(rep) => return text.push_str(&rep.to_string()),
            Head::Compound(former, parts) => (*former, parts.to_vec()),
        };
        let result = parts
            .pop_if(|_| former == Former::Fun)
            .filter(|&it| self.types.root(it) != Ty::UNIT);
        let is_code = matches!(former, Former::Code | Former::Dyn);
        let entries = is_code
            .then(|| {
                self.entries(parts.remove(0), site, flow)
                    .unwrap_or_default()
                    .0
            })
            .unwrap_or_default();
        if former == Former::Dyn && entries.is_empty() {
            return text.push_str("Dyn");
        }
        let (open, close) = former.brackets(parts.len());
        text.push_str(open);
        with_stack(|| {
            for (index, entry) in entries.iter().enumerate() {
                text.extend([
                    if index == 0 { "{" } else { ", " },
                    self.types.text(entry.key.name),
                    ": ",
                ]);
                self.signature(entry.ty, site, flow, text);
            }
            text.push_str(if entries.is_empty() { "" } else { "}" });
            for (index, &part) in parts.iter().enumerate() {
                text.push_str(if index > 0 || !entries.is_empty() {
                    ", "
                } else {
                    ""
                });
                self.signature(part, site, flow, text);
            }
            text.push_str(close);
            if let Some(result) = result {
                text.push_str(" -> ");
                self.signature(result, site, flow, text);
            }
        });
    }
}
